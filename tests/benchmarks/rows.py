"""Measurements, their file of JSON lines, and the ratios between them."""

import json
from pathlib import Path
from typing import NamedTuple

from harness import cell, flagged, geometric_mean

OURS = "nx-mct"
PUBLISHED = "published"
ALGORITHMS = ("mcs", "k5_mcs1", "k5_mcs2", "k5_mct")


class Row(NamedTuple):
    graph: str
    group: str
    solver: str
    status: str  # "ok", "cut" (the times are lower bounds), "failed" or "wrong"
    seconds: float | None = None  # the whole solve without reading; None if the solver doesn't tell
    with_reading: float | None = None
    weight: int | float | None = None
    branches: int | None = None
    first_bound: int | None = None
    upper_bound: int | float | None = None

    @property
    def least_seconds(self):
        return self.with_reading if self.seconds is None else self.seconds


class Ratio(NamedTuple):
    value: float
    mark: str = ""  # ">" or "<" if a cut-off makes it a bound, "~" for a mean of both kinds
    least: float = 0  # below which it is a loss

    def __str__(self):
        return flagged(self.plain, self.value < self.least)

    @property
    def plain(self):
        return f"{self.mark}{cell(self.value)}x"


def save(row, file):
    print(json.dumps(row._asdict()), file=file, flush=True)


def by_group(rows):
    """{group: {graph: {solver: row}}}"""
    groups = {}
    for row in rows:
        groups.setdefault(row.group, {}).setdefault(row.graph, {})[row.solver] = row
    return groups


def load(paths):
    """Saved rows, by group. A graph comes whole from the last file that has it: a ratio is of one run."""
    groups = {}
    for path in paths:
        rows = [Row(**json.loads(line)) for line in Path(path).read_text().splitlines()]
        for group, graphs in by_group(rows).items():
            groups.setdefault(group, {}).update(graphs)
    return groups


def comparable_seconds(other, ours, *, reading=False):
    """The two times, like with like: with reading if asked, or if `other` has no time without it."""
    if reading or other.seconds is None:
        return other.with_reading, ours.with_reading or (None if reading else ours.seconds)
    return other.seconds, ours.seconds


def ratio(other, ours, *, reading=False, least=1):
    """How many times as long as `ours` the `other` took; None if that is not known."""
    if other is None or ours is None:
        return None
    mark = {("ok", "ok"): "", ("cut", "ok"): ">", ("ok", "cut"): "<"}.get((other.status, ours.status))
    theirs, our = comparable_seconds(other, ours, reading=reading)
    return Ratio(theirs / our, mark, least) if mark is not None and theirs and our else None


def mean_ratio(ratios):
    known = [known for known in ratios if known]
    marks = {each.mark for each in known if each.mark}
    mark = "~" if len(marks) > 1 else "".join(marks)
    return Ratio(geometric_mean(each.value for each in known), mark, known[0].least) if known else None
