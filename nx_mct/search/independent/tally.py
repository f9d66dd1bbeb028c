"""The best set and the best bound so far on each component of a reduced graph."""

import contextlib
import time

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import anneal, bit_matrix, greedy
from nx_mct._native.components import Components
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.errors import Expired
from nx_mct.search.model import Mask, Outcome, Problem, where


class Tally:
    """Starts from a cover by cliques, and from a greedy set or the initial one, whichever does better.

    `chosen` is always independent and `bounds` always proven, wherever a search is cut short.
    """

    def __init__(self, problem: Problem, deadline: float) -> None:
        adjacency, self.weights = problem.adjacency, problem.all_weights()
        self.components = Components(adjacency, deadline)
        self.sizes = self.components.starts[1:] - self.components.starts[:-1]
        order = greedy.cheapest_first(adjacency, self.weights, deadline)

        self.chosen: Mask = np.zeros(adjacency.n, np.uint8)
        greedy.extend(adjacency, order, self.chosen, deadline)
        self.recount()
        if len(problem.initial):
            hinted = np.zeros(adjacency.n, np.uint8)
            greedy.extend(adjacency, np.concatenate((problem.initial, order)), hinted, deadline)
            better = self.members_where(self._sums(self.weights * hinted) > self.found)
            self.chosen[better] = hinted[better]
            self.recount()

        contributions = self.weights.copy()
        greedy.cover(adjacency, order, contributions, deadline)
        self.bounds = self._sums(contributions)
        if problem.all_halves:
            np.minimum(self.bounds, (self._sums(self.weights) - 1) // 2, out=self.bounds)

    def recount(self) -> None:
        """Bring the weights `found` up to date with `chosen`."""
        self.found = self._sums(self.weights * self.chosen)

    def outcome(self, by_branching: int = 0, engine: str = "reductions") -> Outcome:
        weight = int(self.weights @ self.chosen)
        return Outcome(where(self.chosen), weight, int(self.bounds.sum()), weight - by_branching, engine)

    def members(self, component: int) -> Vertices:
        starts = self.components.starts
        return self.components.members[starts[component] : starts[component + 1]]

    def members_where(self, wanted: NDArray[np.bool_]) -> Vertices:
        return self.components.members[wanted.repeat(self.sizes)]

    def _sums(self, values: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.add.reduceat(values[self.components.members], self.components.starts[:-1])


def hurried_guess(
    adjacency: Adjacency, weights: Weights, deadline: float, sweeps: int = 0
) -> tuple[Vertices, int]:
    """As much of a greedy set, a bound and then local search as there is time for."""
    chosen, contributions = np.zeros(adjacency.n, np.uint8), weights.copy()
    order = np.arange(adjacency.n, dtype=np.int32)
    with contextlib.suppress(Expired):
        adjacency = bit_matrix.listed(adjacency, deadline)
        greedy.extend(adjacency, order, chosen, deadline)
        order = greedy.cheapest_first(adjacency, weights, deadline)
        greedy.cover(adjacency, order, contributions, deadline)
        second = np.zeros(adjacency.n, np.uint8)
        greedy.extend(adjacency, order, second, deadline)
        chosen = max(second, chosen, key=lambda mask: int(weights @ mask))
        if sweeps and adjacency.n:
            chosen = _annealed(adjacency, weights, where(chosen), sweeps, deadline)
    return where(chosen), int(contributions.sum())


def _annealed(
    adjacency: Adjacency, weights: Weights, vertices: Vertices, sweeps: int, deadline: float
) -> Mask:
    """Raises Expired."""
    loss, step, steps = anneal.losses(adjacency, weights, vertices), 0, sweeps * adjacency.n
    temperature = float(weights.mean()) / 16
    while step < steps:
        step, _ = anneal.sweep(adjacency, weights, loss, step, steps, temperature, temperature, 0, 10**6)
        if time.monotonic() >= deadline:
            raise Expired
    return anneal.crossover(adjacency, weights, vertices, anneal.members(loss))[0]
