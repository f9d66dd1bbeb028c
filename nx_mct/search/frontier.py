"""What a search has found, and what it has left."""

import time
from dataclasses import dataclass, field

from nx_mct.search.bounding import bound_of
from nx_mct.search.instance import Instance
from nx_mct.search.prepare import Clique
from nx_mct.search.subproblem import Stack, Subproblem, Sweep

_SECONDS_TO_TIGHTEN = 0.025
_WORK_A_SPLIT = 500_000  # so that the bound costs a small part of what the search did


@dataclass(slots=True)
class Frontier:
    """Every clique heavier than `best` is in one of the stacks.

    Ctrl-C can strike between any two lines, so work is always added in its new place before it is
    removed from the old. At worst a part is then there twice.
    """

    instance: Instance
    best: Clique  # by the numbers of the graph that was given
    upper_bound: int
    heuristic_weight: int
    waiting: list[Stack]  # the last is next
    under_way: dict[int, Stack] = field(default_factory=dict)  # by task number
    work: int = 0

    @property
    def finished(self) -> bool:
        return self.best.weight >= self.upper_bound or not (self.waiting or self.under_way)

    def stacks(self) -> list[Stack]:
        return [*self.waiting, *self.under_way.values()]

    def parts(self) -> list[Subproblem | Sweep]:
        return [part for stack in self.stacks() for part in stack]

    def share_done(self) -> float:
        return 1.0 if self.finished else min(max(1 - sum(part.share for part in self.parts()), 0.0), 1.0)

    def tighten(self, *, thoroughly: bool = False) -> int:
        """Lower `upper_bound` to what the unfinished work allows, as far as is quick, and return it."""
        bound = self.best.weight
        if not self.finished:
            splits = self.work // _WORK_A_SPLIT if thoroughly else 0
            give_up = time.monotonic() + _SECONDS_TO_TIGHTEN
            bound = bound_of(self.instance, self.parts(), bound, splits, give_up)
        self.upper_bound = max(min(self.upper_bound, bound), self.best.weight)
        return self.upper_bound

    def start_over(self, reordered: Instance) -> None:
        """Search the same dense instance afresh in another order."""
        self.waiting = [reordered.root()]  # which is every vertex, in either order
        self.under_way = {}
        self.instance = reordered
