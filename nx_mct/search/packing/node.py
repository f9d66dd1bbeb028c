"""The nodes of branch and cut. Decisions only forbid vertices: to take one is to forbid its neighbours."""

from typing import NamedTuple

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.search.model import NO_VERTICES, Mask

OUT, FREE, TAKEN = 0, 1, 2
"""The states of the vertices of the node in hand. A taken vertex has only neighbours that are out."""


class Step(NamedTuple):
    """From a node to its child, for the record of what branching gains."""

    vertex: int
    is_taken: bool
    distance: float  # how far the branch moves the vertex's fractional value
    value: float  # the optimum of the parent's program


class Node(NamedTuple):
    """The independent sets within some vertices. None of them outweighs `bound`."""

    allowed: bytes  # a bit for each vertex
    bound: int
    portion: float
    step: Step | None = None

    @classmethod
    def of(cls, allowed: Mask, bound: int, portion: float = 1.0, step: Step | None = None) -> "Node":
        return cls(np.packbits(allowed).tobytes(), bound, portion, step)

    def mask(self, n: int) -> Mask:
        return np.unpackbits(np.frombuffer(self.allowed, np.uint8), count=n)


class Scope(NamedTuple):
    """Of the vertices 0..n-1, the nodes of a tree allow those `taken`, some of `names`, and no others."""

    n: int
    names: Vertices  # the columns of the tree's program
    taken: Vertices = NO_VERTICES
    gain: int = 0  # the weight of the taken vertices

    @classmethod
    def whole(cls, n: int) -> "Scope":
        return cls(n, np.arange(n, dtype=np.int32))

    def allowed(self, states: Mask) -> Mask:
        allowed = np.zeros(self.n, np.uint8)
        allowed[self.names], allowed[self.taken] = states, True
        return allowed
