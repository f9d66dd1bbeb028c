"""Which maximal solutions are wanted, and those that have been found."""

import heapq

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.search.listing.rounding import Rounded
from nx_mct.search.model import NO_VERTICES, Problem, Solution


class Goal:
    """The maximal solutions that weigh `floor` or more. The weights are positive, and of any size."""

    def __init__(self, problem: Problem, floor: int = 1) -> None:
        self.problem, self.floor, self.best = problem, floor, Solution(NO_VERTICES, 0)
        self.upper_bound = problem.adjacency.n if problem.weights is None else int(problem.weights.sum())
        self.rounded = Rounded.of(problem)

    def rounded_floor(self) -> int:
        return self.rounded.in_units(self.floor)

    @property
    def is_met(self) -> bool:
        return self.floor > self.upper_bound

    def offer(self, vertices: Vertices) -> Solution | None:
        """Takes a maximal solution, whose vertices must rise. Returns it if it is new and has been kept."""
        solution = self.problem.solution(vertices)
        if solution.weight > self.best.weight:
            self.best = solution
        is_kept = solution.weight >= self.floor and self._keep(vertices.tobytes(), solution.weight)
        return solution if is_kept else None

    def _keep(self, key: bytes, weight: int) -> bool:
        return False


class Heaviest(Goal):
    """The k heaviest. Once there are k, a solution must beat the lightest, so ties cost no search."""

    def __init__(self, problem: Problem, k: int) -> None:
        super().__init__(problem)
        self.k = k
        self._heap: list[tuple[int, bytes]] = []
        self._keys: set[bytes] = set()

    def _keep(self, key: bytes, weight: int) -> bool:
        if key in self._keys:
            return False
        self._keys.add(key)
        heapq.heappush(self._heap, (weight, key))
        if len(self._heap) > self.k:
            self._keys.remove(heapq.heappop(self._heap)[1])
        if len(self._heap) == self.k:
            self.floor = self._heap[0][0] + 1
        return True

    def found(self) -> list[Vertices]:
        """The solutions, heaviest first. Those of equal weight are in the order of their vertices."""
        sets = [(-weight, np.frombuffer(key, np.int32)) for weight, key in self._heap]
        return [each for _, each in sorted(sets, key=lambda item: (item[0], item[1].astype(">i4").tobytes()))]


class NearBest(Goal):
    """The solutions within `slack` of the optimum. Up to `room` bytes of them are kept while it is sought."""

    def __init__(self, problem: Problem, slack: int, room: int) -> None:
        super().__init__(problem)
        self.slack, self._room = slack, room
        self._weights: dict[bytes, int] = {}
        self._used = self._lost = 0  # Solutions that weigh `_lost` or less may have been dropped.

    def _keep(self, key: bytes, weight: int) -> bool:
        if key in self._weights:
            return False
        self._weights[key] = weight
        self._used += len(key)
        if self.best.weight - self.slack > self.floor:
            self.floor = self.best.weight - self.slack
            self._weights = {key: weight for key, weight in self._weights.items() if weight >= self.floor}
            self._used = sum(map(len, self._weights))
        if self._used > self._room:
            self._weights, self._used = {}, 0
            self._lost, self.floor = self.best.weight, self.best.weight + 1
        return True

    def found(self) -> list[Vertices] | None:
        """The solutions, or None if some had to be dropped."""
        if self._lost >= max(self.best.weight - self.slack, 1):
            return None
        return [np.frombuffer(key, np.int32) for key in self._weights]
