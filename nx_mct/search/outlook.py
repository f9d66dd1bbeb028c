"""Warns once when a call that has no limit is far beyond reach."""

import math
import time
from collections.abc import Callable

from nx_mct.errors import warn_caller
from nx_mct.search.run import Run


class Outlook:
    """Follows how far one search is from its end, each time that its work doubles.

    The distance is in vertices, of which each multiplies the work. So a search that will end gains a good
    part of it with every doubling.
    """

    def __init__(self, run: Run) -> None:
        self._meter, self._tuning = run.meter, run.tuning
        self._next_look = run.tuning.work_before_warning // 2
        self._distance = math.inf

    def is_due(self, work: int) -> bool:
        return work >= self._next_look and not (self._meter.is_limited or self._meter.has_warned)

    def has_stalled(self, work: int, distance: float, *, is_far: bool) -> bool:
        """Unless the distance `is_far`, it may also close at a stroke, so the search gets much longer."""
        gain, self._distance, self._next_look = self._distance - distance, distance, 2 * work
        patience = self._tuning.work_before_warning * (1 if is_far else self._tuning.patience_when_near)
        return work >= patience and gain * self._tuning.doublings_in_reach <= distance


def warn_once(run: Run, message: str) -> None:
    if not (run.meter.is_limited or run.meter.has_warned):
        run.meter.has_warned = True
        warn_caller(message)


def warning_when_long(run: Run, message: str) -> Callable[[], None]:
    """For a search that has no measure of its progress to call now and then."""
    due = time.perf_counter() + run.tuning.seconds_of_blind_search

    def look() -> None:
        if time.perf_counter() >= due:
            warn_once(run, message)

    return look
