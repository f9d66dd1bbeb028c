"""Weights of any size, in the form that compiled code takes."""

from typing import NamedTuple

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT
from nx_mct.search.model import Problem


class Rounded(NamedTuple):
    """A `problem` whose weights are the true ones divided by `unit`, and rounded up.

    A search of it loses no solution that reaches a floor, and exact sums then reject those that it lets in.
    """

    problem: Problem
    unit: int

    @classmethod
    def of(cls, problem: Problem) -> "Rounded":
        if problem.weights is None or problem.weights.dtype != object:
            return cls(problem, 1)
        total = int(problem.weights.sum())
        unit = 1 if total < WEIGHT_LIMIT else 1 << (total // (WEIGHT_LIMIT // 2)).bit_length()
        return cls(problem._replace(weights=np.asarray(-(-problem.weights // unit), np.int64)), unit)

    def in_units(self, weight: int) -> int:
        return -(-weight // self.unit)
