"""Puts users' weights on a grid of integers, and on a finer one where that leaves the answer in doubt."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from nx_mct._native import weight_lists
from nx_mct.adjacency import Vertices
from nx_mct.search.model import Outcome, Problem, where
from nx_mct.search.transforms.simple import compatible

# On the grid, the positive weights sum to this many bits. Rounding them up keeps that below WEIGHT_LIMIT.
_FLOAT_SUM_BITS = 61
# Rounding may hide one part in this many of the answer, which is under the 1e-12 that the manual promises.
_PRECISION = 2**40
# A grid that is finer by a smaller factor is not worth a search, and exact weights are taken instead.
_LEAST_REFINEMENT = 16


class Grid(NamedTuple):
    """Weight i is at most ``values[i] * unit``, and less than one unit below it."""

    values: list[int]
    unit: Fraction
    is_exact: bool


def to_integers(values: Sequence[int | float]) -> Grid:
    """Exact for integers and whole floats. Other floats round up to about 2**-61 of the positive sum.

    A weight of at most 0 stays so, and a positive one stays positive.
    """
    if grid := weight_lists.on_grid(list(values), _FLOAT_SUM_BITS):
        return Grid(grid[0], _power_of_two(grid[1]), grid[2])
    return _by_ratios(values)


def _by_ratios(values: Sequence[int | float]) -> Grid:
    exact = exactly(values)
    return exact if exact.unit == 1 else _coarsened(exact, sum(value for value in exact.values if value > 0))


def exactly(values: Sequence[int | float]) -> Grid:
    ratios = [value.as_integer_ratio() for value in values]
    # Denominators are powers of two, so the largest is a common one.
    denominator = max((below for _, below in ratios), default=1)
    return Grid([above * (denominator // below) for above, below in ratios], Fraction(1, denominator), True)


def _coarsened(exact: Grid, total: int) -> Grid:
    """The finest grid on which weights that sum to `total` on the `exact` grid fit compiled code."""
    shift = max(total.bit_length() - _FLOAT_SUM_BITS, 0)
    return Grid([-(-value >> shift) for value in exact.values], exact.unit * 2**shift, not shift)


def is_precise(
    weights: Sequence[int | float], grid: Grid, optimum: Outcome, cover_weights: Sequence[int | float] | None
) -> bool:
    """Whether an optimum on the grid is close enough to the true one, which is at most its weight there.

    The gap is compared with the optimum's weight and, given `cover_weights`, with that of its vertex cover.
    """
    count = len(optimum.vertices)  # Each of these weights was rounded up by less than a unit.
    if grid.is_exact or (cover_weights is None and count * (_PRECISION + 1) <= abs(optimum.weight)):
        return True
    own = [weights[v] for v in optimum.vertices.tolist()]
    answer = abs(nearest_sum(own))
    if cover_weights is not None:
        answer = min(answer, abs(nearest_sum([*cover_weights, *(-each for each in own)])))
    if answer == math.inf or count * grid.unit * _PRECISION <= answer:
        return True
    exact = exactly(own)
    return (optimum.weight * grid.unit - sum(exact.values) * exact.unit) * _PRECISION <= answer


def finer(
    weights: Sequence[int | float], grid: Grid, problem: Problem, optimum: Outcome
) -> tuple[Grid, Vertices, Outcome]:
    """A finer grid, vertices that every optimum has, and what is known on that grid.

    A vertex that outweighs all that the solution leaves out is in every optimum. The new grid only has to
    fit the vertices that could join those, so a huge weight no longer makes the small ones look alike.
    """
    values, vertices = np.array(grid.values, object), optimum.vertices
    is_open = compatible(problem, problem.containing) & (values > 0)
    is_open[vertices] = False
    forced = np.union1d(problem.containing, vertices[values[vertices] > values[is_open].sum()])
    exact = exactly(weights)
    candidates = where(compatible(problem, forced) & (values > 0)).tolist()
    fine = _coarsened(exact, sum(exact.values[v] for v in candidates))
    if fine.unit * _LEAST_REFINEMENT > grid.unit:
        fine = exact
    weight, ratio = sum(fine.values[v] for v in vertices.tolist()), int(grid.unit / fine.unit)
    first_weight = min(optimum.heuristic_weight * ratio, weight)
    return fine, forced, Outcome(vertices, weight, optimum.upper_bound * ratio, first_weight, optimum.engine)


@cache
def _power_of_two(exponent: int) -> Fraction:
    return Fraction(2) ** exponent


def nearest_sum(values: list[int | float]) -> float:
    """The float that is nearest to the exact sum."""
    try:
        if values == list(map(float, values)):
            return math.fsum(values)
    except OverflowError:  # `contextlib.suppress` would measurably slow a tiny call.
        pass
    return rounded(sum(map(Fraction, values), Fraction(0)))


def rounded(value: Fraction, *, times: int = 1, up: bool = False) -> float:
    """The float nearest to ``times * value``, or with `up` the least float that is no smaller."""
    above, below = times * value.numerator, value.denominator  # a product of fractions is slow
    try:
        nearest = above / below
    except OverflowError:
        return math.inf if above > 0 else -sys.float_info.max if up else -math.inf
    own_above, own_below = nearest.as_integer_ratio()
    return math.nextafter(nearest, math.inf) if up and own_above * below < above * own_below else nearest
