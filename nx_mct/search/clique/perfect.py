"""Comparability and chordal graphs, such as those of permutations and intervals, which need no search."""

import numpy as np

from nx_mct._native import bit_matrix, subgraph
from nx_mct._native.perfect import Orders
from nx_mct.adjacency import Bits, Weights
from nx_mct.search.model import Outcome, Problem, Solution
from nx_mct.search.run import Run

_PERFECT_SAMPLE = 40  # Few graphs pass the test on a sample of this many vertices unless they are perfect.
_EDGES_TO_TEST_FIRST = 200_000  # With this many conflicts, the reductions would cost far more than the test.


def heaviest_clique(rows: Bits, weights: Weights, run: Run) -> Solution | None:
    """The optimum, or None if the graph is of neither kind.

    Each subgraph of such a graph is of the same kind, so growing samples are tested before the whole.
    """
    n, size, kinds, deadline = len(rows), _PERFECT_SAMPLE, [True, False], run.meter.deadline
    while kinds:
        sample = np.arange(0, n, 1 if 2 * size > n else n // size, dtype=np.int32)
        is_whole = len(sample) == n
        orders = Orders(
            rows if is_whole else bit_matrix.gathered(rows, sample, deadline), weights[sample], deadline
        )
        clique, bound = orders.solve(kinds[0])
        if weights[sample[clique]].sum() < bound:
            kinds.pop(0)
        elif is_whole:
            return Solution(np.sort(clique), bound)
        else:
            size *= 4
    return None


def independent_set(problem: Problem, run: Run) -> Outcome | None:
    """The optimum if the complement is of either kind. It is tested only where that costs little."""
    graph, tuning = problem.adjacency, run.tuning
    if graph.m < _EDGES_TO_TEST_FIRST or graph.n > tuning.matrix_vertices or graph.is_sparse:
        return None
    rows = bit_matrix.bits_of(subgraph.complement(graph, run.meter.deadline), run.meter.deadline)
    best = heaviest_clique(rows, problem.all_weights(), run)
    return best and Outcome(*best, best.weight, best.weight, "clique")
