"""Puts users' weights on a grid of integers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from nx_mct._native import weight_lists

# Rounding up adds under one unit a node, so the sum stays below WEIGHT_LIMIT.
_FLOAT_SUM_BITS = 61


class Scaled(NamedTuple):
    """Weight i is at most ``values[i] * unit``, and less than one unit below it."""

    values: list[int]
    unit: Fraction


def to_integers(values: Sequence[int | float]) -> Scaled:
    """Exact for integers and whole floats. Other floats round up to about 2**-61 of the positive sum.

    A weight of at most 0 stays so, and a positive one stays positive.
    """
    if scaled := weight_lists.on_grid(list(values), _FLOAT_SUM_BITS):
        return Scaled(scaled[0], _power_of_two(scaled[1]))
    return _by_ratios(values)


def _by_ratios(values: Sequence[int | float]) -> Scaled:
    if all(type(value) is int or float(value).is_integer() for value in values):
        return Scaled([int(value) for value in values], Fraction(1))
    ratios = [value.as_integer_ratio() for value in values]
    # Denominators are powers of two, so the largest is a common one.
    denominator = max(below for _, below in ratios)
    exact = [above * (denominator // below) for above, below in ratios]
    excess = max(sum(value for value in exact if value > 0).bit_length() - _FLOAT_SUM_BITS, 0)
    return Scaled([-(-value >> excess) for value in exact], Fraction(1 << excess, denominator))


@cache
def _power_of_two(exponent: int) -> Fraction:
    return Fraction(2) ** exponent


def nearest_sum(values: list[int | float]) -> float:
    """The float that is nearest to the exact sum."""
    try:
        if values == list(map(float, values)):
            return math.fsum(values)
    except OverflowError:  # `suppress` would show in a tiny call
        pass
    return rounded(sum(map(Fraction, values), Fraction(0)))


def rounded(value: Fraction, *, times: int = 1, up: bool = False) -> float:
    """The float nearest to their product, or the least that is no smaller."""
    above, below = times * value.numerator, value.denominator  # a product of fractions is slow
    try:
        nearest = above / below
    except OverflowError:
        return math.inf
    own_above, own_below = nearest.as_integer_ratio()
    return math.nextafter(nearest, math.inf) if up and own_above * below < above * own_below else nearest
