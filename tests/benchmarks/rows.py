"""Measurements, their file of JSON lines, and the ratios between them."""

import json
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

OURS, OTHER, BEST_PEER = "nx-mct", "other install", "best peer"
ROUNDING = 1e-9  # of sums of float weights
MIP_TOLERANCE = 1e-7  # within which a MIP solver cannot tell huge weights apart


class Row(NamedTuple):
    set: str  # "tuning", "checking", or the name of a suite
    family: str
    graph: str
    seed: int
    solver: str
    status: str = "ok"  # or "cut", whose times are lower bounds; "failed"; "wrong"
    seconds: float | None = None  # on the wall clock, without reading; None if the program does not tell
    processor: float | None = None  # seconds, for a call on one thread
    with_reading: float | None = None  # seconds
    work: int | None = None
    branches: int | None = None
    weight: int | float | None = None
    upper_bound: int | float | None = None
    engine: str | None = None  # of a row that failed, the error
    figures: dict[str, float] | None = None  # whatever else was measured, by name
    rank: str | None = None  # the name under which the best of several such rows is reported

    @property
    def time(self):
        return self.processor or self.seconds or self.with_reading


class Ratio(NamedTuple):
    value: float
    mark: str = ""  # ">" or "<" if a cut-off makes it a bound; "~" for a mean of both kinds


def save(row, file):
    print(json.dumps({key: value for key, value in row._asdict().items() if value is not None}), file=file)
    file.flush()


def load(paths):
    return [Row(**json.loads(line)) for path in paths for line in Path(path).read_text().splitlines()]


def _is_below(weight, other, tolerance=0):
    exact = isinstance(weight + other, int) and not tolerance
    return weight < (other if exact else other - max(tolerance, ROUNDING) * abs(other))


def checked(rows, optimum=None):
    """Marks as wrong a proof or a bound below a known weight, and a weight above the optimum."""
    heaviest = max(row.weight or 0 for row in rows) if optimum is None else optimum
    for row in rows:
        bound = row.weight if row.status == "ok" else row.upper_bound
        too_low = bound is not None and _is_below(bound, heaviest, MIP_TOLERANCE * (row.solver == "highs"))
        yield row._replace(status="wrong") if too_low or _is_below(heaviest, row.weight or 0) else row


def contests_of(rows):
    """For each graph and seed, {solver: row}, with the best row of each rank under that rank's name too."""
    graphs = {}
    for row in rows:
        graphs.setdefault(row[:4], {})[row.solver] = row
    contests = [
        {row.solver: row for row in checked(each.values())} for each in graphs.values() if OURS in each
    ]
    for contest in contests:
        ranked = [row for row in contest.values() if row.rank and row.status in ("ok", "cut")]
        for row in sorted(ranked, key=lambda row: (0, row.time) if row.status == "ok" else (1, -row.time)):
            contest.setdefault(row.rank, row)
    return contests


def ratio(row, base, measure="time"):
    """The row's measure over the base's; None if that is not known. Times are compared like with like."""
    mark = {("ok", "ok"): "", ("cut", "ok"): ">", ("ok", "cut"): "<"}.get((row.status, base.status))
    for name in ("processor", "seconds", "with_reading") if measure == "time" else (measure,):
        if mark is not None and getattr(row, name) and getattr(base, name):
            return Ratio(getattr(row, name) / getattr(base, name), mark)
    return None


def mean_ratio(ratios):
    known = [each for each in ratios if each]
    marks = {each.mark for each in known} - {""}
    mark = "~" if len(marks) > 1 else "".join(marks)
    return Ratio(geometric_mean(each.value for each in known), mark) if known else None
