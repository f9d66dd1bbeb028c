"""A progress bar for terminals, notebooks and logs."""

import math
import os
import sys
from importlib import import_module
from typing import Any, TextIO

from nx_mct.result import Progress

_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 10.0
_QUIET_SECONDS = 0.5
_CELLS = 24


class Bar:
    """A `progress` callback. It writes to `stream`: by default the notebook's cell, or standard error.

    A `transient` bar stays away from short searches, and `close` wipes it from a terminal.
    """

    def __init__(self, stream: TextIO | None = None, *, transient: bool = False) -> None:
        self._in_notebook = stream is None and _in_notebook()
        self._stream: TextIO | None = stream or sys.stderr
        self._on_terminal = is_terminal(self._stream)
        self._transient = transient
        self._latest: Progress | None = None
        self._shown: Progress | None = None
        self._cell: Any = None
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        self._latest = progress
        if self._transient and progress.seconds < _QUIET_SECONDS:
            return
        redraws = self._in_notebook or self._on_terminal
        since = progress.seconds - self._shown.seconds if self._shown else math.inf
        if since >= (_REDRAW_SECONDS if redraws else _LOG_SECONDS):
            self._show(progress)

    def close(self) -> None:
        if self._latest and self._latest != self._shown and not self._transient:
            self._show(self._latest)
        if self._width:
            self._write(f"\r{' ' * self._width}\r" if self._transient else "\n")
        self._latest, self._shown, self._width = None, None, 0

    def _show(self, progress: Progress) -> None:
        self._shown = progress
        done = min(1.0, max(0.0, progress.done))
        minutes, seconds = divmod(int(progress.seconds), 60)
        text = (
            f"{int(100 * done):3}%  best {_figure(progress.weight)}, at most {_figure(progress.upper_bound)}"
            f"  {minutes // 60}:{minutes % 60:02}:{seconds:02}"
        )
        if self._in_notebook:
            self._display(done, text)
        elif self._on_terminal:
            # A line that wrapped could not be drawn over.
            room = _columns(self._stream) - 1
            line = (_cells(done, min(_CELLS, room - len(text) - 3)) + text).ljust(self._width)[:room]
            self._width = len(line)
            self._write("\r" + line)
        else:
            self._write(f"{_cells(done, _CELLS)}{text}\n")

    def _display(self, done: float, text: str) -> None:
        forms = {
            "text/plain": _cells(done, _CELLS) + text,
            "text/html": f'<progress value="{done:.4f}" max="1"></progress> {text}',
        }
        if self._cell is None:
            self._cell = import_module("IPython.display").display(forms, raw=True, display_id=True)
        else:
            self._cell.update(forms, raw=True)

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
        return os.get_terminal_size(stream.fileno()).columns or 80
    except (AttributeError, OSError, ValueError):
        return 80


def _cells(done: float, count: int) -> str:
    return f"[{'#' * int(done * count):.<{count}}] " if count >= 4 else ""


def _figure(weight: int | float) -> str:
    return f"{weight:.8g}" if isinstance(weight, float) else f"{weight:,}"
