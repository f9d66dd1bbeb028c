"""Timing and tables, for every benchmark here. Run each as ``python tests/benchmarks/NAME.py``."""

import gc
import statistics
import time
from typing import Any, NamedTuple


class Timing(NamedTuple):
    seconds: float
    value: Any


def repeated(measure, *, repeats=5, budget=1.0):
    """The fastest of up to `repeats` calls of `measure`, which returns something with `.seconds`.

    It stops repeating once the calls have taken `budget` seconds, so a long one runs once.
    """
    end = time.perf_counter() + budget
    best = measure()
    for _ in range(repeats - 1):
        if time.perf_counter() >= end:
            break
        best = min(best, measure(), key=lambda measured: measured.seconds)
    return best


def timed(call, *, repeats=5, budget=1.0, clock=time.perf_counter):
    """The least time that `call()` takes, with what it returned."""

    def measure():
        start = clock()
        value = call()
        return Timing(clock() - start, value)

    gc.collect()
    return repeated(measure, repeats=repeats, budget=budget)


def geometric_mean(values):
    """The geometric mean of the values that are not None; None if there are none."""
    present = [value for value in values if value is not None]
    return statistics.geometric_mean(present) if present else None


def cell(value):
    """A value as a table shows it: floats to three digits, None as a blank."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:#.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def flagged(value, is_loss):
    """A cell, in bold if it shows a loss or a missed target."""
    return f"**{cell(value)}**" if is_loss else cell(value)


def print_table(header, rows, *, title=None):
    """Print a Markdown table, its first column flush left and the others flush right."""
    lines = [[cell(value) for value in row] for row in [header, *rows]]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    print(f"\n{title}\n" if title else "")
    for first, *rest in lines:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print("|", " | ".join(cells), "|", flush=True)
