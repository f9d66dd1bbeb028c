"""What every solver takes and gives."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Cliques, Vertices

# From this many vertices and edges, memory and the time of one pass over the graph matter.
_LARGE_GRAPH = 100_000

# In a denser conflict graph no rule applies, and a node of branch-and-reduce is dear.
REDUCIBLE_DENSITY = 0.15

NO_VERTICES: Vertices = np.empty(0, np.int32)

Mask: TypeAlias = NDArray[np.uint8]
"""A byte for each vertex."""

Reporter = Callable[[int, int, float], None]
"""Takes the best weight, the upper bound and the fraction done."""


def where(mask: NDArray[np.bool_] | Mask) -> Vertices:
    return mask.astype(np.bool_, copy=False).nonzero()[0].astype(np.int32)  # booleans are the fast case


class Solution(NamedTuple):
    vertices: Vertices
    weight: int


class Standing(NamedTuple):
    """How a search stands, as a `Reporter` takes it."""

    weight: int
    bound: int
    done: float


class Outcome(NamedTuple):
    """A valid solution, in rising order, and a proven bound. It is optimal if they meet."""

    vertices: Vertices
    weight: int
    upper_bound: int
    heuristic_weight: int
    engine: str  # the engine that gave the bound

    def joined(self, other: "Outcome | None") -> "Outcome":
        """The better solution and the better bound of two outcomes of one problem. Ties go to this one."""
        if other is None:
            return self
        best = other if other.weight > self.weight else self
        proof = other if other.upper_bound < self.upper_bound else self
        heuristic_weight = max(self.heuristic_weight, other.heuristic_weight)
        return Outcome(best.vertices, best.weight, proof.upper_bound, heuristic_weight, proof.engine)


class Problem(NamedTuple):
    """Asks for the heaviest clique or independent set.

    Transforms leave an engine no `containing`, and only the `Weights` that compiled code takes.
    """

    adjacency: Adjacency
    weights: NDArray[Any] | None = None  # any integers, as `weight_lists.to_array` gives them; None: all 1
    independent: bool = False
    containing: Vertices = NO_VERTICES  # a solution in itself, which the answer must include
    initial: Vertices = NO_VERTICES  # a solution to start from
    stop_at: int | None = None  # a weight that is good enough
    report: Reporter | None = None
    all_halves: bool = False  # every independent set has less than half of its component's weight
    cliques: Cliques | None = None  # known cliques of a conflict graph, as the first rows of an LP
    at_least: int | None = None  # lighter solutions are of no interest

    def solution(self, vertices: Vertices) -> Solution:
        weights = self.weights
        if weights is None or not len(vertices):
            return Solution(vertices, len(vertices))
        own = weights[vertices]  # only the positive weights are sure to have a sum that fits
        return Solution(vertices, int(own.sum(dtype=object if own[own.argmin()] < 0 else None)))

    def all_weights(self) -> NDArray[Any]:
        return np.ones(self.adjacency.n, np.int64) if self.weights is None else self.weights

    def is_large(self) -> bool:
        """Whether the time of one pass over the graph, and the memory of a copy, are worth a thought."""
        return self.adjacency.n + self.adjacency.m >= _LARGE_GRAPH

    def is_enough(self, weight: int) -> bool:
        return self.stop_at is not None and weight >= self.stop_at

    def is_too_light(self, weight: int) -> bool:
        return self.at_least is not None and weight < self.at_least

    def floor(self) -> int:
        """The weight that a search has to beat, as if it had such a solution. Compiled code can hold it."""
        return 0 if self.at_least is None else max(min(self.at_least - 1, int(self.all_weights().sum())), 0)
