"""A graph that reductions have made smaller, and the way back from it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import trails
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.search.model import NO_VERTICES, Mask, where


class Reduction(NamedTuple):
    """A graph whose optimum is the original's less `gain`. It has weights even if the original had none.

    The trail calls the original's vertices by their own numbers, and any that it made by higher ones.
    """

    adjacency: Adjacency
    weights: Weights
    gain: int
    n: int  # the vertices of the original
    kept: Vertices  # the trail's number for each vertex of `adjacency`
    numbered: int  # the trail's numbers are below this
    trail: NDArray[np.int32]  # as trail.pxd lays it out

    @classmethod
    def none(cls, adjacency: Adjacency, weights: Weights) -> "Reduction":
        n = adjacency.n
        return cls(adjacency, weights, 0, n, np.arange(n, dtype=np.int32), n, NO_VERTICES)

    def then(self, further: "Reduction") -> "Reduction":
        """This reduction, followed by one of its graph."""
        numbered = self.numbered + further.numbered - further.n
        names = np.concatenate([self.kept, np.arange(self.numbered, numbered, dtype=np.int32)])
        trail = np.concatenate([self.trail, further.trail])
        trails.rename(trail[len(self.trail) :], names)
        gain = self.gain + further.gain
        return Reduction(
            further.adjacency, further.weights, gain, self.n, names[further.kept], numbered, trail
        )

    def lift(self, vertices: Vertices) -> Vertices:
        """A solution of the original that outweighs this one by at least `gain`."""
        chosen = np.zeros(self.adjacency.n, np.uint8)
        chosen[vertices] = True
        return where(self.lift_states(chosen))

    def lift_states(self, states: Mask) -> Mask:
        """The states, as in trail.pxd, of the original's vertices."""
        wider = np.zeros(self.numbered, np.uint8)
        wider[self.kept] = states
        trails.follow(self.trail, wider)
        return wider[: self.n]
