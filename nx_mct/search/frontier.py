"""What a search has found, and what it has left."""

import time
from dataclasses import dataclass, field

from nx_mct.search.instance import Instance
from nx_mct.search.prepare import Clique
from nx_mct.search.subproblem import Stack, Subproblem, Sweep

_SECONDS_TO_TIGHTEN = 0.03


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

    def tighten(self) -> int:
        """Lower `upper_bound` to what the unfinished work allows, if that is quick, and return it."""
        bound = self.best.weight
        if not self.finished:
            give_up = time.monotonic() + _SECONDS_TO_TIGHTEN
            workspace = self.instance.workspace()
            for part in self.parts():
                if bound >= self.upper_bound or time.monotonic() > give_up:
                    return self.upper_bound
                bound = max(bound, self.instance.bound(part, workspace))
        self.upper_bound = max(min(self.upper_bound, bound), self.best.weight)
        return self.upper_bound

    def start_over(self, reordered: Instance) -> None:
        """Search the same dense instance afresh in another order."""
        self.waiting = [reordered.root()]  # which is every vertex, in either order
        self.under_way = {}
        self.instance = reordered
