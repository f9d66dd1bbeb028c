"""What all the searches of one call share: its options, its meter and its store."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from nx_mct.errors import Expired
from nx_mct.search.model import Outcome, Problem
from nx_mct.tuning import Tuning

if TYPE_CHECKING:
    from nx_mct.search.saved import SavedProblem, Store

# A heuristic search gets this work per node and edge, which keeps it faster than NetworkX's own.
HEURISTIC_WORK = 5_000


@dataclass(slots=True)
class Meter:
    """What a call has spent, and when it must stop."""

    deadline: float = math.inf  # on time.monotonic()'s clock
    work_limit: float = math.inf
    work: int = 0
    branches: int = 0
    interrupted: bool = False
    has_warned: bool = False  # the user has been told that the search is beyond reach

    @property
    def is_limited(self) -> bool:
        return self.deadline < math.inf or self.work_limit < math.inf

    @property
    def stopped(self) -> bool:
        """Whether every search must now return what it has."""
        return self.interrupted or self.work >= self.work_limit or time.monotonic() >= self.deadline

    @property
    def is_due(self) -> bool:
        """Whether the clock or Ctrl-C has stopped the call, whose user is then waiting."""
        return self.interrupted or time.monotonic() >= self.deadline

    def check(self, *, work: bool = True) -> None:
        """Raise Expired if stopped. The polynomial steps before any search ignore the limit on `work`."""
        if self.stopped if work else self.is_due:
            raise Expired

    def until_stopped(self) -> "Meter":
        """In ``with meter.until_stopped():``, Expired and Ctrl-C end the block and go no further."""
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, stop: BaseException | None, traceback: object) -> bool:
        if stop is None:
            return False
        self.interrupted |= isinstance(stop, KeyboardInterrupt)
        return isinstance(stop, (Expired, KeyboardInterrupt))


class Run(NamedTuple):
    meter: Meter
    tuning: Tuning
    kernel: str
    algorithm: str = "k5_mct"
    tuned: bool = True
    threads: int | None = None  # None: as many as the process may use
    seed: int = 0  # from 0 to 2**64 - 1
    store: "Store | None" = None
    saved: "SavedProblem | None" = None  # the store's record of the problem that is being solved
    client: Any = None  # a distributed.Client

    @property
    def has_heuristics(self) -> bool:
        return self.algorithm != "mcs" and self.tuning.first_bound


Solver = Callable[[Problem, Run], Outcome]
"""Gives the optimum; or, if the run stops or `stop_at` is reached first, the best so far and a bound.

If no solution reaches `at_least`, any solution will do, with a bound below that.
"""
