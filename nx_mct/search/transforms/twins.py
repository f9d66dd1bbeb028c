"""One vertex for each set of twins, which would otherwise multiply the search."""

import numpy as np

from nx_mct._native import subgraph, trails
from nx_mct.adjacency import Adjacency, Vertices, distinct
from nx_mct.search.model import Problem, where
from nx_mct.search.reduction import Reduction
from nx_mct.search.run import Run
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.lift import Lift
from nx_mct.search.twins import Twins, find_twins


def without_twins(problem: Problem, run: Run) -> tuple[Problem, Lift] | None:
    """Twins that can share a solution become one vertex, as heavy as all. Of others, the heaviest stays."""
    if (twins := find_twins(problem, run)) is None:
        return None
    reduction = merged(problem.adjacency, twins, run.meter.deadline)
    if run.saved is not None:
        run.saved.reduce(reduction)
    graph, initial = reduction.adjacency, distinct(twins.set_of[problem.initial])
    cliques = surviving(problem, twins.lowest, graph, run)
    return Lift(problem, reduction.lift).smaller(graph, twins.weights, initial, cliques=cliques)


def merged(graph: Adjacency, twins: Twins, deadline: float) -> Reduction:
    """The lowest of each set stays. It brings those that count, and the heaviest evicts it if it does not."""
    lowest = twins.lowest[twins.set_of]
    brought = where(twins.is_counted & (lowest != np.arange(graph.n)))
    evicting = twins.heaviest[~twins.is_counted[twins.lowest]]
    trail = np.concatenate(
        [
            _records(lowest[evicting], evicting, trails.EVICTS),
            _records(brought, lowest[brought], trails.BRINGS),
        ]
    )
    smaller = subgraph.induced(graph, twins.lowest, deadline)
    return Reduction(smaller, twins.weights, 0, graph.n, twins.lowest, graph.n, trail)


def _records(others: Vertices, vertices: Vertices, kind: int) -> Vertices:
    """A record of the trail for each of the vertices, with one other."""
    return np.column_stack(np.broadcast_arrays(others, 1, vertices, kind)).astype(np.int32).ravel()
