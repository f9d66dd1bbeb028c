"""The question that a user asks, and its reduction to one that a solver takes."""

from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import subgraph, weight_lists
from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices, Weights
from nx_mct.errors import Expired
from nx_mct.search import engine, huge, paper
from nx_mct.search.independent import max_independent_set
from nx_mct.search.run import Outcome, Reporter, Run
from nx_mct.search.subproblem import NO_VERTICES

_WORTH_REDUCING = 100  # vertices
_NEARLY_COMPLETE = 0.97


class Problem(NamedTuple):
    adjacency: Adjacency
    weights: list[int] | None  # any integers
    independent: bool  # an independent set, not a clique
    containing: Vertices = NO_VERTICES  # a solution in itself
    initial: Vertices = NO_VERTICES  # likewise
    stop_at: int | None = None


def solve(problem: Problem, run: Run, report: Reporter | None = None) -> Outcome:
    """The best solution with all of `containing`. Other vertices of weight <= 0 are left out."""
    adjacency, weights, independent, containing, initial, stop_at = problem
    array = weight_lists.to_array(weights) if weights else None
    if not len(containing) and (array is None or array.min() > 0):
        return _solve_positive(adjacency, array, independent, run, initial, stop_at, report)

    allowed = huge.compatible(adjacency, containing, independent)
    if array is not None:
        allowed &= array > 0
    kept = np.flatnonzero(allowed).astype(np.int32)
    kept_weights = None if array is None or not len(kept) else array[kept]
    base = len(containing) if weights is None else sum(weights[v] for v in containing.tolist())
    try:
        rest = subgraph.induced(adjacency, kept, run.deadline)
    except Expired:
        everything = len(kept) if kept_weights is None else int(kept_weights.sum())
        return Outcome(np.sort(containing), base, base + everything, base)
    start = np.searchsorted(kept, initial[allowed[initial]]).astype(np.int32)
    target = None if stop_at is None else stop_at - base
    found = _solve_positive(
        rest, kept_weights, independent, run, start, target, report and _rescaled(report, 1, base)
    )
    vertices = np.sort(np.concatenate([containing, kept[found.vertices]]))
    return Outcome(vertices, base + found.weight, base + found.upper_bound, base + found.heuristic_weight)


def _rescaled(report: Reporter, factor: int, base: int) -> Reporter:
    return lambda weight, bound, done: report(base + factor * weight, base + factor * bound, done)


def _solve_positive(
    adjacency: Adjacency,
    weights: NDArray[Any] | None,
    independent: bool,
    run: Run,
    initial: Vertices,
    stop_at: int | None,
    report: Reporter | None,
) -> Outcome:
    """For weights of any size, as `weight_lists.to_array` gives them."""
    if weights is None:
        return _solve_small(adjacency, None, independent, run, initial, stop_at, report)
    factor = int(np.gcd.reduce(weights))
    total = int(weights.sum()) // factor
    if total >= WEIGHT_LIMIT:
        solver = partial(_solve_small, independent=independent, run=run)
        return huge.solve(adjacency, weights.tolist(), independent, initial, stop_at, report, run, solver)
    reduced = None if total == len(weights) else np.asarray(weights // factor, np.int64)
    if stop_at is not None:
        stop_at = -(-stop_at // factor)
    found = _solve_small(
        adjacency, reduced, independent, run, initial, stop_at, report and _rescaled(report, factor, 0)
    )
    return Outcome(found.vertices, *(factor * weight for weight in found[1:]))


def _solve_small(
    adjacency: Adjacency,
    weights: Weights | None,
    independent: bool,
    run: Run,
    initial: Vertices = NO_VERTICES,
    stop_at: int | None = None,
    report: Reporter | None = None,
) -> Outcome:
    """For weights that compiled code takes."""
    start = initial if len(initial) else None
    if stop_at is not None:
        stop_at = min(max(stop_at, 0), WEIGHT_LIMIT)
    if independent:
        return max_independent_set(adjacency, weights, run, initial=start, stop_at=stop_at, report=report)
    if weights is None and not run.tuned:
        return paper.max_clique(adjacency, run, initial=start, stop_at=stop_at, report=report)
    if run.algorithm == "k5_mct" and _has_reducible_complement(adjacency):
        with suppress(Expired):
            other = subgraph.complement(adjacency, run.deadline)
            return max_independent_set(
                other, weights, run, initial=start, stop_at=stop_at, report=report, size_limit=adjacency.n
            )
    return engine.max_clique(adjacency, weights, run, initial=start, stop_at=stop_at, report=report)


def _has_reducible_complement(adjacency: Adjacency) -> bool:
    """Whether the complement has degrees low enough to fold, or falls into components."""
    if adjacency.n < _WORTH_REDUCING:
        return False
    density = adjacency.density
    return density > _NEARLY_COMPLETE or (density > 0.5 and subgraph.is_join(adjacency))
