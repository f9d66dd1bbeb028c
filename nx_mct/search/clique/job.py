"""The search of an instance, as a job."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_mct.search.clique import orbits, subproblem
from nx_mct.search.clique.bounding import bound_of
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.subproblem import Subproblem, Sweep, is_orbit
from nx_mct.search.job import Slice, Stack

# The bound on unfinished work is refined once for this much work of the search, so it costs little.
_WORK_PER_SPLIT = 500_000


class Walk(NamedTuple):
    """Local search: in the whole of a dense instance, or `around` one vertex of a sparse one."""

    around: int
    seed: int
    target: int
    portion: float = 0.0


class CliqueJob(NamedTuple):
    instance: Instance

    def root(self) -> Stack:
        return self.instance.root()

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        return subproblem.split(stack, pieces, self.instance.growth())

    def bound(self, parts: Sequence[Subproblem | Sweep], floor: int, effort: int, give_up: float) -> int:
        return bound_of(self.instance, parts, floor, effort // _WORK_PER_SPLIT, give_up)

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        if isinstance(top := stack[-1], Walk):
            found = self._walk(top, budget)
        elif is_orbit(top):
            found = self._search_orbits(stack, best, budget)
        else:
            found = self.instance.search(stack, best, budget)
        return found if found.vertices is None else Slice(self.instance.names[found.vertices], *found[1:])

    def _search_orbits(self, stack: Stack, best: int, budget: int) -> Slice:
        """An orbit's subproblem may have symmetries of its own. Look for them if it proves hard.

        That can overshoot, so the many easy ones get only a part of the budget.
        """
        instance, clique, work, branches = self.instance, None, 0, 0
        while stack and is_orbit(top := stack[-1]) and 4 * work < budget:
            result = instance.search((top,), best, orbits.cost(len(top.candidates), instance.tuning))
            children, spent = orbits.split(instance, top) if result.unfinished else ((), 0)
            stack = stack[:-1] + (children or result.unfinished)
            work, branches = work + result.work + spent, branches + result.branches
            if result.vertices is not None:
                clique, best = result.vertices, result.weight
        return Slice(clique, best, stack, work, branches)

    def _walk(self, walk: Walk, budget: int) -> Slice:
        instance, (around, seed, target, _), vertices = self.instance, walk, None
        if instance.earlier is not None:
            offsets, neighbours, _ = instance.earlier
            vertices = np.append(neighbours[offsets[around] : offsets[around + 1]], np.int32(around))
            instance = instance.restricted(vertices)
        search = instance.local_search(instance.weights, seed)
        clique, weight, work = search.clique(instance.weighted, budget, target)
        further = () if weight >= target else (Walk(around, (seed + 2**32) % 2**64, target),)
        return Slice(clique if vertices is None else vertices[clique], weight, further, work, 0)
