"""What all the searches of one call share: its options, its meter and its store."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from nx_mct.adjacency import Vertices
from nx_mct.errors import Expired
from nx_mct.search.model import NO_VERTICES, Outcome, Problem
from nx_mct.tuning import Tuning


@dataclass(slots=True)
class Meter:
    """What a call has spent, and when it must stop."""

    deadline: float = math.inf  # on time.monotonic()'s clock
    work_limit: float = math.inf
    work: int = 0
    branches: int = 0
    interrupted: bool = False
    has_warned: bool = False  # that the search is beyond reach
    _end_of_turn: float = math.inf

    @property
    def is_limited(self) -> bool:
        return self.deadline < math.inf or self.work_limit < math.inf

    @property
    def stopped(self) -> bool:
        """Whether every search must now return what it has."""
        is_spent = self.work >= self.work_limit or self.work >= self._end_of_turn
        return self.interrupted or is_spent or time.monotonic() >= self.deadline

    @property
    def is_due(self) -> bool:
        """Whether the clock or Ctrl-C has stopped the call, whose user is then waiting."""
        return self.interrupted or time.monotonic() >= self.deadline

    def check(self, *, work: bool = True) -> None:
        """Raise Expired if stopped. The polynomial steps before any search ignore the limit on `work`."""
        if self.stopped if work else self.is_due:
            raise Expired

    @contextmanager
    def limited_to(self, work: float) -> Iterator[None]:
        """Within the block, the run also stops after this much more work."""
        outer = self._end_of_turn
        try:
            self._end_of_turn = min(outer, self.work + work)
            yield
        finally:
            self._end_of_turn = outer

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


class State(NamedTuple):
    """Unfinished work as plain numbers. Only its engine knows their meaning."""

    names: Vertices = NO_VERTICES
    unfinished: Vertices = NO_VERTICES
    shares: Sequence[float] = ()
    switches: Mapping[str, bool] = {}


class Entry(NamedTuple):
    """What is stored of one engine's search of one problem."""

    vertices: Vertices
    upper_bound: int
    heuristic_weight: int
    work: int
    state: State = State()
    floor: int = 0  # the state lacks the solutions of up to this weight


class Store(Protocol):
    """Keeps searches from one call to the next. A fault in what it holds raises `Damaged`."""

    def is_empty(self) -> bool: ...

    def recall(self, engine: str, problem: Problem, run: "Run") -> tuple[str, Entry | None]:
        """The key of a search, and what it reached. The solution is checked; the state is not."""

    def record(self, key: str, entry: Entry, *, finished: bool) -> None:
        """Take note of a search for the next save."""

    def save_if_due(self, record: Callable[[], None]) -> None: ...


class Run(NamedTuple):
    meter: Meter
    tuning: Tuning
    kernel: str
    algorithm: str = "k5_mct"
    tuned: bool = True
    threads: int | None = None  # None: as many as the process may use
    seed: int = 0  # from 0 to 2**64 - 1
    store: Store | None = None
    client: Any = None  # a distributed.Client

    @property
    def has_heuristics(self) -> bool:
        return self.algorithm != "mcs" and self.tuning.first_bound


Solver = Callable[[Problem, Run], Outcome]
"""Gives the optimum; or, if the run stops or `stop_at` is reached first, the best so far and a bound.

If no solution reaches `at_least`, any solution will do, with a bound below that.
"""
