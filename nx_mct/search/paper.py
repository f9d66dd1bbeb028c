"""``tuned=False``: the four algorithms of Tomita et al. (2017), to the letter, on one thread."""

import math
import time

import numpy as np

from nx_mct._native.paper import PaperSearch
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.outlook import warning_when_long
from nx_mct.search.run import Run

MAX_VERTICES = 2**16  # a matrix of 512 MiB
_SWITCHES = {"mcs": None, "k5_mcs1": None, "k5_mcs2": (0.4, 0.0), "k5_mct": (0.4, 0.1)}  # Th1, Th2


def solve(problem: Problem, run: Run) -> Outcome:
    adjacency, meter, stop_at, n = problem.adjacency, run.meter, problem.stop_at, problem.adjacency.n
    if n > MAX_VERTICES:
        raise ValueError(
            f"tuned=False keeps an n x n matrix, and takes at most {MAX_VERTICES:,} nodes, "
            f"but the graph has {n:,}: use tuned=True"
        )
    known = np.ascontiguousarray(problem.initial, np.int32)
    if n == 0:
        return Outcome(known, 0, 0, 0, "paper")
    floor = problem.floor()
    start = known if floor <= len(known) else np.zeros(floor, np.int32)  # only its length counts
    search = PaperSearch(adjacency, start)
    enough = n + 1 if stop_at is None else max(0, min(stop_at, n + 1))
    if enough > len(known):
        enough = max(enough, floor + 1)
    with meter.until_stopped():
        if not meter.stopped and search.size < enough:
            _run(search, problem, run, enough)
    meter.branches += search.branches
    clique = np.array(sorted(search.clique if search.size > len(start) else known) or [0], np.int32)
    heuristic_size = search.heuristic_size if search.heuristic_size > len(start) else len(known)
    return Outcome(clique, len(clique), search.bound, heuristic_size, "paper")


def _run(search: PaperSearch, problem: Problem, run: Run, enough: int) -> None:
    adjacency, report, next_report = problem.adjacency, problem.report, 0.0
    look = warning_when_long(
        run, "this search may be far beyond reach: pass time_limit=, or leave tuned=True"
    )

    def pause(steps: int) -> None:
        nonlocal next_report
        run.meter.work += steps
        if report is not None and time.monotonic() >= next_report:
            size = len(problem.initial) if problem.is_too_light(search.size) else search.size
            report(size, search.bound, search.done)
            next_report = time.monotonic() + run.tuning.seconds_between_reports
        look()
        run.meter.check()

    n, dens = adjacency.n, adjacency.density
    rep = max(1, min(int(20 * math.sqrt(n) * min(dens, 0.9) ** 3), n))
    search.run(
        rep=0 if run.algorithm == "mcs" else rep,
        switches=_SWITCHES[run.algorithm],
        dens=dens,
        seed=run.seed,
        enough=enough,
        deadline=run.meter.deadline,
        pause=pause,
    )
