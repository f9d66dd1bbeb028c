"""The form of a graph that the solver works on."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Vertices: TypeAlias = NDArray[np.int32]
Weights: TypeAlias = NDArray[np.int64]
"""Vertex weights as compiled code takes them: positive, with a sum below WEIGHT_LIMIT."""
Bits: TypeAlias = NDArray[np.uint64]
"""A matrix with a row of bits for each vertex, as in bit_matrix.pyx."""

WEIGHT_LIMIT = 2**62
_Item = TypeVar("_Item")


class Adjacency:
    """A simple undirected graph on 0..n-1 in compressed rows, or as `bits` too if it is a `BitAdjacency`.

    The neighbours of v are ``neighbours[offsets[v]:offsets[v + 1]]``, in rising order. Every edge is
    in both rows; there are no loops or repeats. The arrays are contiguous and never written to.
    """

    offsets: NDArray[np.int64]
    neighbours: Vertices
    bits: Bits | None = None
    n: int
    m: int
    kept: dict[str, Any]
    """A cache of results that depend on the edges alone. Two threads may both compute one, harmlessly."""

    def __new__(cls, offsets: NDArray[np.int64], neighbours: Vertices) -> "Adjacency":
        # A pickle of version 0.1, in which this class was a named tuple, calls __new__ but not __init__.
        self = object.__new__(cls)
        self.offsets, self.neighbours, self.kept = offsets, neighbours, {}
        self.n, self.m = len(offsets) - 1, len(neighbours) // 2
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Adjacency, (self.offsets, self.neighbours)

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter((self.offsets, self.neighbours))

    def keep(self, name: str, make: Callable[[], _Item]) -> _Item:
        item: _Item = self.kept[name] if name in self.kept else self.kept.setdefault(name, make())
        return item

    @property
    def density(self) -> float:
        return 2 * self.m / max(self.n * (self.n - 1), 1)

    @property
    def is_sparse(self) -> bool:
        """Whether the density is at most 0.1, compared in integers."""
        return 20 * self.m <= self.n * (self.n - 1)

    @property
    def is_dense(self) -> bool:
        """Whether the complement is no larger than the graph."""
        return 4 * self.m >= self.n * (self.n - 1)

    def row(self, v: int) -> Vertices:
        return self.neighbours[self.offsets[v] : self.offsets[v + 1]]


class Cliques(NamedTuple):
    """Some cliques of a graph in compressed rows, which need not be maximal nor cover its edges.

    Each row rises and has two members or more, and no row is there twice.
    """

    offsets: NDArray[np.int64]
    members: Vertices


def distinct(vertices: Vertices) -> Vertices:
    """As `np.unique`, whose first call imports `numpy.ma` and so takes longer than a short search."""
    return np.flatnonzero(np.bincount(vertices)).astype(np.int32)


def edges_in(degrees: NDArray[Any], neighbours: Vertices) -> Vertices:
    """The edges of rows with these lengths as an (m, 2) array: each once, with its lower end first."""
    owners = np.arange(len(degrees), dtype=np.int32).repeat(degrees)
    once = owners < neighbours
    return np.column_stack([owners[once], neighbours[once]])


def loops_in(pairs: Vertices) -> Vertices:
    """The vertices that an (m, 2) array pairs with themselves."""
    return distinct(pairs[:, 0][pairs[:, 0] == pairs[:, 1]])


def arcs_of(pairs: Vertices) -> NDArray[np.int64]:
    """One integer for each row of an (m, 2) array, so that equal rows have equal integers."""
    arcs: NDArray[np.int64] = pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1].astype(np.uint32)
    return arcs
