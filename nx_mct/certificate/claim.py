"""What a certificate is about: a graph's candidates, and their weights as integers."""

import math
from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices

MAGIC = b"nx-mct certificate\n"
VERSION = 2
_GRID_BITS = 61  # format 1 rounded floats so that the positive weights' sum had this many bits


class WholeWeights(NamedTuple):
    """Weight i is exactly ``values[i] / denominator``."""

    values: list[int]
    denominator: int

    @classmethod
    def of(cls, weights: Sequence[int | float]) -> "WholeWeights":
        ratios = [weight.as_integer_ratio() for weight in weights]
        denominator = max((below for _, below in ratios), default=1)
        return cls([above * (denominator // below) for above, below in ratios], denominator)

    def shift_of_format_1(self) -> int:
        total = sum(value for value in self.values if value > 0)
        return max(total.bit_length() - _GRID_BITS, 0) if self.denominator > 1 else 0


class Claim:
    """The *candidates* are the vertices of positive weight that could join the required ones.

    The `grid` has each whole weight over ``2**shift``, rounded up.
    """

    def __init__(
        self,
        adjacency: Adjacency,
        weights: WholeWeights | None,
        shift: int,
        independent: bool,
        required: Vertices,
    ) -> None:
        self.adjacency, self.independent, self.required = adjacency, independent, sorted(required.tolist())
        self.grid = [1] * adjacency.n if weights is None else [-(-each >> shift) for each in weights.values]
        is_candidate = self._could_join(self.required)
        if weights is None:
            self._text = "1," * adjacency.n
        else:
            self._text = "".join([f"{weight:x}," for weight in self.grid])
            is_candidate &= np.array([weight > 0 for weight in self.grid], np.bool_)
        self.candidates = np.flatnonzero(is_candidate).astype(np.int32)
        self._is_weighted, self.divisor = weights is not None, 1
        if self._is_weighted:
            self.divisor = math.gcd(*self.weights_of(self.candidates)) or 1

    def weights_of(self, candidates: Vertices) -> list[int]:
        """The weights as the proof has them: on the grid, and divided by their common divisor."""
        if not self._is_weighted:
            return [1] * len(candidates)
        return [self.grid[v] // self.divisor for v in candidates.tolist()]

    def is_solution(self, vertices: list[int]) -> bool:
        met = self._neighbours_among(vertices)[vertices]
        return bool((met == (0 if self.independent else len(vertices) - 1)).all())

    def digests(self) -> list[int]:
        """One digest of the edges, and one of the weights and required vertices, only for clearer errors."""
        edges = sha256(np.ascontiguousarray(self.adjacency.offsets, "<i8").data)
        edges.update(np.ascontiguousarray(self.adjacency.neighbours, "<i4").data)
        rest = self._text + ";" + "".join(f"{v:x}," for v in self.required)
        return [int.from_bytes(some.digest()[:16], "little") for some in (edges, sha256(rest.encode()))]

    def _could_join(self, vertices: list[int]) -> NDArray[np.bool_]:
        fits: NDArray[np.bool_] = self._neighbours_among(vertices) == (
            0 if self.independent else len(vertices)
        )
        fits[vertices] = False
        return fits

    def _neighbours_among(self, vertices: list[int]) -> NDArray[np.intp]:
        """For every vertex, how many of these it is adjacent to."""
        offsets, neighbours = self.adjacency
        is_given = np.zeros(self.adjacency.n, np.bool_)
        is_given[vertices] = True
        ends = neighbours[is_given.repeat(np.diff(offsets))] if vertices else neighbours[:0]
        return np.bincount(ends, minlength=self.adjacency.n)
