"""Required vertices, a common divisor of the weights, and the complement."""

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import subgraph
from nx_mct.adjacency import Vertices
from nx_mct.search.model import Problem
from nx_mct.search.run import Run
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.lift import Lift, Scale, among


def compatible(problem: Problem, chosen: Vertices) -> NDArray[np.bool_]:
    """Which other vertices could join the chosen ones."""
    neighbours_chosen = np.zeros(problem.adjacency.n, np.int32)
    for v in chosen.tolist():
        neighbours_chosen[problem.adjacency.row(v)] += 1
    allowed: NDArray[np.bool_] = neighbours_chosen == (0 if problem.independent else len(chosen))
    allowed[chosen] = False
    return allowed


def without_required(problem: Problem, run: Run) -> tuple[Problem, Lift] | None:
    """The vertices of positive weight that could join those of `containing`."""
    weights, containing, initial = problem.weights, problem.containing, problem.initial
    if not len(containing) and (weights is None or weights.min() > 0):
        return None
    allowed = compatible(problem, containing)
    if weights is not None:
        allowed &= weights > 0
    kept = np.flatnonzero(allowed).astype(np.int32)
    graph = subgraph.induced(problem.adjacency, kept, run.meter.deadline)
    return Lift(problem, among(kept, containing), problem.solution(containing).weight).smaller(
        graph,
        None if weights is None or not len(kept) else weights[kept],
        np.searchsorted(kept, initial[allowed[initial]]).astype(np.int32),
        cliques=surviving(problem, kept, graph, run),
    )


def common_divisor(problem: Problem) -> int:
    return 1 if problem.weights is None else int(np.gcd.reduce(problem.weights))


def divided(problem: Problem, run: Run, factor: int = 0) -> tuple[Problem, Lift] | None:
    """Positive weights in 64 bits, over `factor` or their greatest common divisor. All ones become None."""
    if (weights := problem.weights) is None:
        return None
    factor = factor or common_divisor(problem)
    are_equal = weights.sum() == factor * len(weights)
    if factor == 1 and not are_equal and weights.dtype == np.int64:
        return None

    def over_factor(weight: int) -> int:
        return -(-weight // factor)

    scale = Scale(factor.__mul__, factor.__mul__, over_factor, over_factor)
    smaller = None if are_equal else np.asarray(weights // factor, np.int64)
    return Lift(problem, scale=scale).smaller(
        problem.adjacency, smaller, problem.initial, cliques=problem.cliques
    )


def complemented(problem: Problem, run: Run) -> tuple[Problem, Lift]:
    other = subgraph.complement(problem.adjacency, run.meter.deadline)
    return Lift(problem).smaller(other, problem.weights, problem.initial, independent=not problem.independent)
