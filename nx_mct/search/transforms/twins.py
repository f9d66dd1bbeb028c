"""One vertex for each set of twins, which would otherwise multiply the search."""

import numpy as np

from nx_mct._native import subgraph
from nx_mct.adjacency import Vertices, distinct
from nx_mct.search.model import Problem
from nx_mct.search.run import Run
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.lift import Lift
from nx_mct.search.transforms.simple import complemented
from nx_mct.search.twins import find_twins


def without_twins(problem: Problem, run: Run) -> tuple[Problem, Lift] | None:
    """Twins that can share a solution become one vertex, as heavy as all. Of others, the heaviest stays."""
    twins = find_twins(problem, run)
    if twins is None or _is_stored(problem, run):
        return None

    def lifted(vertices: Vertices) -> Vertices:
        chosen = np.zeros(len(twins.lowest), np.bool_)
        chosen[vertices] = True
        return np.flatnonzero(chosen[twins.set_of] & twins.is_counted).astype(np.int32)

    smaller = subgraph.induced(problem.adjacency, twins.lowest, run.meter.deadline)
    initial = distinct(twins.set_of[problem.initial])
    return Lift(problem, lifted).smaller(
        smaller, twins.weights, initial, cliques=surviving(problem, twins.lowest, smaller, run)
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
