"""One vertex for each set of twins, which would otherwise multiply the search."""

import numpy as np

from nx_mct._native import bit_matrix, subgraph
from nx_mct._native.twins import first_twins
from nx_mct.adjacency import Vertices, distinct
from nx_mct.search.model import Problem
from nx_mct.search.run import Run
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.lift import Lift
from nx_mct.search.transforms.simple import complemented


def without_twins(problem: Problem, run: Run) -> tuple[Problem, Lift] | None:
    """Twins that can share a solution become one vertex, as heavy as all. Of others, the heaviest stays."""
    graph, tuning, deadline = problem.adjacency, run.tuning, run.meter.deadline
    has_bits = graph.bits is not None or (graph.n <= tuning.matrix_vertices and not graph.is_sparse)
    if not graph.n or not (has_bits or 2 * graph.m >= tuning.twin_degree * graph.n):
        return None
    bits = bit_matrix.bits_of(graph, deadline) if has_bits else None
    first, adjacent, count = graph.keep("twins", lambda: first_twins(graph, bits, deadline))
    if count <= tuning.twin_share * graph.n or _is_stored(problem, run):
        return None

    weights = problem.all_weights()
    merges = np.zeros(graph.n, np.bool_)  # by first twin
    merges[first[(adjacent != problem.independent) & (first != np.arange(graph.n))]] = True
    by_weight = np.lexsort((-weights, first))
    heaviest = by_weight[np.flatnonzero(np.diff(first[by_weight], prepend=-1))]  # of each set
    stands_for = merges[first]
    stands_for[heaviest] = True
    kept = distinct(first)
    place = np.searchsorted(kept, first)
    totals = np.zeros(len(kept), np.int64)
    np.add.at(totals, place, weights * stands_for)

    def lifted(vertices: Vertices) -> Vertices:
        chosen = np.zeros(len(kept), np.bool_)
        chosen[vertices] = True
        return np.flatnonzero(chosen[place] & stands_for).astype(np.int32)

    smaller = subgraph.induced(graph, kept, deadline)
    initial = distinct(place[problem.initial].astype(np.int32))
    return Lift(problem, lifted).smaller(
        smaller, totals, initial, cliques=surviving(problem, kept, smaller, run)
    )


def _is_stored(problem: Problem, run: Run) -> bool:
    """Whether a checkpoint has a search of the graph with its twins, as one of version 1 may."""
    if run.store is None or run.store.is_empty():
        return False
    if problem.independent:
        if problem.adjacency.n > run.tuning.largest_complement and not problem.adjacency.is_dense:
            return False
        problem, _ = complemented(problem, run)
    return run.store.recall("clique", problem, run)[1] is not None
