"""Warns once when a call that has no limit is far beyond reach."""

import math
import time
from collections.abc import Callable

from nx_mct.errors import warn_caller
from nx_mct.search.run import Run

# A gap of this many vertices of the mean weight is hopeless, since each roughly doubles a search.
HOPELESS_GAP = 30
# No warning comes before this much work, by when the bounds have closed as far as is quick.
_WORK_BEFORE_WARNING = 3_000_000_000
# A search that is near its end but does not move gets this many times as much work before a warning.
_PATIENCE_WHEN_NEAR = 32
_DOUBLINGS_IN_REACH = 20  # If the work must double more often than this, seconds become weeks.
# A search that has no measure of its progress warns after this many seconds.
_SECONDS_OF_BLIND_SEARCH = 120.0


class Outlook:
    """Follows how far one search is from its end, each time that its work doubles.

    The distance is in vertices, of which each multiplies the work. So a search that will end gains a good
    part of it with every doubling.
    """

    def __init__(self, run: Run) -> None:
        self._meter = run.meter
        self._next_look = _WORK_BEFORE_WARNING // 2
        self._distance = math.inf

    def is_due(self, work: int) -> bool:
        return work >= self._next_look and not (self._meter.is_limited or self._meter.has_warned)

    def has_stalled(self, work: int, distance: float, *, is_far: bool) -> bool:
        """Unless the distance `is_far`, it may also close at a stroke, so the search gets much longer."""
        gain, self._distance, self._next_look = self._distance - distance, distance, 2 * work
        patience = _WORK_BEFORE_WARNING * (1 if is_far else _PATIENCE_WHEN_NEAR)
        return work >= patience and gain * _DOUBLINGS_IN_REACH <= distance


def warn_once(run: Run, message: str) -> None:
    if not (run.meter.is_limited or run.meter.has_warned):
        run.meter.has_warned = True
        warn_caller(message)


def warning_when_long(run: Run, message: str) -> Callable[[], None]:
    """A function that warns after a long time. A search with no measure of its progress calls it often."""
    due = time.perf_counter() + _SECONDS_OF_BLIND_SEARCH

    def look() -> None:
        if time.perf_counter() >= due:
            warn_once(run, message)

    return look
