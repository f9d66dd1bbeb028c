"""A progress bar for terminals, notebooks and logs."""

import math
import os
import sys
from typing import Any, TextIO

from nx_mct.result import Progress

_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 10.0
_QUIET_SECONDS = 0.5
_LEAST_DONE = 1e-6  # With a smaller fraction of the search done, the time left is shown as unknown.
_COLUMNS = 80
_FORMAT = "{percentage:3.0f}%|{bar}| {desc}  {elapsed}, {remaining} left"


class Bar:
    """A `progress` callback. It writes to `stream`, or else to standard error.

    It shows whichever is nearer its end: the search, or the `time_limit`. A `transient` bar does not appear
    for a short search, and `close` wipes it from a terminal.
    """

    def __init__(
        self, stream: TextIO | None = None, *, time_limit: float | None = None, transient: bool = False
    ) -> None:
        self._stream: TextIO | None = stream or sys.stderr
        self._redraws = is_terminal(self._stream) or (stream is None and _in_notebook())
        self._time_limit, self._transient = time_limit or math.inf, transient
        self._latest: Progress | None = None
        self._shown: Progress | None = None
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        self._latest = progress
        if self._transient and progress.seconds < _QUIET_SECONDS:
            return
        since = progress.seconds - self._shown.seconds if self._shown else math.inf
        if since >= (_REDRAW_SECONDS if self._redraws else _LOG_SECONDS):
            self._show(progress)

    def close(self) -> None:
        if self._latest and self._latest != self._shown and not self._transient:
            self._show(self._latest)
        if self._width:
            self._write(f"\r{' ' * self._width}\r" if self._transient else "\n")
        self._latest, self._shown, self._width = None, None, 0

    def _show(self, progress: Progress) -> None:
        # A tqdm object would start a thread, and fix the program's way of starting processes.
        from tqdm import tqdm

        self._shown = progress
        done = min(1.0, max(progress.done, progress.seconds / self._time_limit))
        line = tqdm.format_meter(
            done if done >= _LEAST_DONE else 0,
            1,
            progress.seconds,
            _columns(self._stream) - 1,  # a line that wrapped could not be drawn over
            f"best {_figure(progress.weight)}, at most {_figure(progress.upper_bound)}",
            ascii=" #",
            bar_format=_FORMAT,
        )
        self._width = len(line) * self._redraws
        self._write(f"\r{line}" if self._redraws else f"{line}\n")

    def _write(self, text: str) -> None:
        if self._stream is None:
            return
        try:
            self._stream.write(text)
            self._stream.flush()
        except (OSError, ValueError):
            self._stream = None  # a lost terminal must not cost a long search


def is_terminal(stream: TextIO | None) -> bool:
    try:
        return stream is not None and stream.isatty()
    except (AttributeError, ValueError):
        return False


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _columns(stream: Any) -> int:
    try:
        return os.get_terminal_size(stream.fileno()).columns or _COLUMNS
    except (AttributeError, OSError, ValueError):
        return _COLUMNS


def _figure(weight: int | float) -> str:
    return f"{weight:.8g}" if isinstance(weight, float) else f"{weight:,}"
