"""Finds twins. The search and the proof both merge them from the witness that this gives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import bit_matrix
from nx_mct._native.twins import first_twins
from nx_mct.adjacency import Bits, Vertices, Weights, distinct
from nx_mct.search.model import Problem
from nx_mct.search.run import Run


class Twins(NamedTuple):
    """The vertices in sets with the same neighbours, each of which one vertex can stand for.

    A set whose members can be in one solution weighs as much as all of them. Any other set weighs as much
    as its heaviest member.
    """

    set_of: Vertices  # by vertex: the number of its set
    is_counted: NDArray[np.bool_]  # by vertex: whether its set's weight includes its own
    lowest: Vertices  # by set: its lowest vertex, and these rise
    heaviest: Vertices  # by set: its heaviest vertex
    weights: Weights  # by set


def find_twins(problem: Problem, run: Run) -> Twins | None:
    """None if there are too few, or if a clique is wanted in a graph too sparse for the look to pay."""
    graph, tuning, deadline = problem.adjacency, run.tuning, run.meter.deadline
    has_bits = graph.bits is not None or (graph.n <= tuning.matrix_vertices and not graph.is_sparse)
    if not graph.n or not (has_bits or problem.independent or 2 * graph.m >= tuning.twin_degree * graph.n):
        return None
    bits = bit_matrix.bits_of(graph, deadline) if has_bits else None
    return twins_beyond(tuning.twin_fraction * graph.n, problem, bits, deadline)


def twins_beyond(least: float, problem: Problem, bits: Bits | None, deadline: float) -> Twins | None:
    """None unless merging them would save over `least` vertices."""
    graph = problem.adjacency
    first, adjacent, count = graph.keep("twins", lambda: first_twins(graph, bits, deadline))
    if count <= least:
        return None

    weights, lowest = problem.all_weights(), distinct(first)
    set_of = np.searchsorted(lowest, first).astype(np.int32)
    by_weight = np.lexsort((-weights, set_of)).astype(np.int32)
    heaviest = by_weight[np.flatnonzero(np.diff(set_of[by_weight], prepend=-1))]
    is_compatible = np.zeros(len(lowest), np.bool_)
    is_compatible[set_of[(adjacent != problem.independent) & (first != np.arange(graph.n))]] = True
    is_counted = is_compatible[set_of]
    is_counted[heaviest] = True
    totals = np.zeros(len(lowest), np.int64)
    np.add.at(totals, set_of, weights * is_counted)
    return Twins(set_of, is_counted, lowest, heaviest, totals)
