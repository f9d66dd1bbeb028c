"""Good independent sets from fractional ones: rounding, diving and searching neighbourhoods."""

import math
from typing import Protocol

import numpy as np

from nx_mct._native import domains, greedy
from nx_mct.adjacency import Vertices
from nx_mct.search.model import Mask, where
from nx_mct.search.packing.effort import Effort, Steps
from nx_mct.search.packing.node import FREE
from nx_mct.search.packing.relaxation import WHOLE, Optimum, Relaxation

_DISCOUNT_FOR_GAIN = 4  # The work of a neighbourhood that gives a better set counts this many times less.
# The first neighbourhood frees this many vertices of the best set. Later ones adapt to their work.
_FIRST_RELEASED = 20
NEIGHBOURHOOD_WORK = 30_000_000  # The work for one neighbourhood: enough for a root and a few nodes.
_DIVE_STEPS = 12  # Each step of a dive takes one in this many of the fractional vertices.


class Host(Protocol):
    """The tree that the heuristics serve."""

    program: Relaxation
    chosen: Mask

    @property
    def target(self) -> int: ...

    def offer(self, chosen: Mask) -> None: ...

    def best_within(self, members: Vertices, states: Mask, work: float) -> Steps[Vertices]: ...


class Heuristics:
    """Diving and the search of neighbourhoods each get a fixed fraction of the tree's work."""

    def __init__(self, effort: Effort, delay: int) -> None:
        self._effort, self._tuning, self._born = effort, effort.tuning, effort.work + delay
        self._dive_work = self._neighbourhood_work = 0
        self._released = _FIRST_RELEASED

    def round(self, tree: Host, optimum: Optimum) -> None:
        """Greedily, by falling value and then by reduced cost."""
        adjacency = tree.program.adjacency
        promise = optimum.x + optimum.dual.reduced_costs * (1e-4 / tree.program.heaviest)
        chosen = np.zeros(adjacency.n, np.uint8)
        greedy.extend(adjacency, np.argsort(-promise, kind="stable").astype(np.int32), chosen, math.inf)
        self._effort.work += 30_000 + 80 * adjacency.n + adjacency.m
        tree.offer(chosen)

    def search(self, tree: Host, optimum: Optimum, *, neighbourhoods: bool) -> Steps[None]:
        effort = self._effort
        if optimum.dual.bound > tree.target and self._is_due(self._dive_work):
            before = effort.work
            yield from self._dive(tree, optimum)
            self._dive_work += effort.work - before
        while neighbourhoods and optimum.dual.bound > tree.target and self._is_due(self._neighbourhood_work):
            before, target = effort.work, tree.target
            yield from self._search_neighbourhood(tree, optimum)
            discount = _DISCOUNT_FOR_GAIN if tree.target > target else 1
            self._neighbourhood_work += (effort.work - before) // discount

    def _is_due(self, spent: int) -> bool:
        return spent * self._tuning.search_to_heuristic < self._effort.work - self._born

    def _dive(self, tree: Host, optimum: Optimum) -> Steps[None]:
        """Take the fractional vertices that are nearest to 1, solve again, and so on."""
        program, states = tree.program, optimum.states.copy()
        saved = program.simplex.save()
        while optimum.dual.bound > tree.target and len(fractional := optimum.fractional()):
            noise = self._effort.noise(len(fractional))
            order = fractional[np.argsort(-optimum.x[fractional] - 0.1 * noise, kind="stable")]
            domains.take(program.adjacency, states, order[: 1 + len(order) // _DIVE_STEPS])
            optimum = yield from program.solve(states)
            self.round(tree, optimum)
        program.simplex.restore(saved)

    def _search_neighbourhood(self, tree: Host, optimum: Optimum) -> Steps[None]:
        """Keep the best set, but for its vertices near one that the program doubts, and solve the rest."""
        effort, adjacency, x, chosen = self._effort, tree.program.adjacency, optimum.x, tree.chosen.copy()
        members, before, allowed = where(chosen), effort.work, NEIGHBOURHOOD_WORK
        starts = members[np.argsort(effort.noise(len(members)) + (x[members] > 1 - WHOLE), kind="stable")]
        order = domains.breadth_first(adjacency, chosen | (x > WHOLE), starts)
        states = np.full(adjacency.n, FREE, np.uint8)
        domains.take(adjacency, states, order[chosen[order] > 0][self._released :])
        effort.work += 100_000 + 2 * adjacency.m
        free = where(states == FREE)
        chosen[free] = False
        chosen[(yield from tree.best_within(free, states, allowed))] = True
        tree.offer(chosen)
        if effort.work - before > allowed:
            self._released = self._released * 3 // 4 + 1
        elif effort.work - before < allowed // 2:
            self._released = min(self._released * 5 // 4 + 1, adjacency.n)
