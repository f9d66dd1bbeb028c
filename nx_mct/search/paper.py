"""``tuned=False``: the four algorithms of Tomita et al. (2017), to the letter, on one thread."""

import math
import time
from typing import TYPE_CHECKING

import numpy as np

from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.errors import Expired
from nx_mct.search import kernels
from nx_mct.search.run import Outcome, Reporter, Run

if TYPE_CHECKING:
    from nx_mct._native.paper import Search

MAX_VERTICES = 2**16  # a matrix of 512 MiB
_SWITCHES = {"mcs": None, "k5_mcs1": None, "k5_mcs2": (0.4, 0.0), "k5_mct": (0.4, 0.1)}  # Th1, Th2
_SECONDS_BETWEEN_REPORTS = 0.05


def max_clique(
    adjacency: Adjacency,
    run: Run,
    *,
    initial: Vertices | None = None,
    stop_at: int | None = None,
    report: Reporter | None = None,
) -> Outcome:
    """A maximum clique by `run.algorithm`, or the best so far once `run` is stopped."""
    n = adjacency.n
    if n > MAX_VERTICES:
        raise ValueError(
            f"tuned=False keeps an n x n matrix, and takes at most {MAX_VERTICES:,} nodes, "
            f"but the graph has {n:,}: use tuned=True"
        )
    known = np.ascontiguousarray(() if initial is None else initial, np.int32)
    if n == 0:
        return Outcome(known, 0, 0, 0)
    search: Search = kernels.load("paper", run.kernel).Search(adjacency, known)
    enough = n + 1 if stop_at is None else max(0, min(stop_at, n + 1))
    try:
        if not run.stopped and search.size < enough:
            _run(search, adjacency, run, enough, report)
    except Expired:
        pass
    except KeyboardInterrupt:
        run.interrupted = True
    finally:
        run.branches += search.branches
    clique = np.array(sorted(search.clique) or [0], np.int32)
    return Outcome(clique, len(clique), search.bound, search.heuristic_size)


def _run(search: "Search", adjacency: Adjacency, run: Run, enough: int, report: Reporter | None) -> None:
    next_report = 0.0

    def pause(steps: int) -> None:
        nonlocal next_report
        run.work += steps
        if report is not None and time.monotonic() >= next_report:
            report(search.size, search.bound, search.done)
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
        if run.stopped:
            raise Expired

    n, dens = adjacency.n, adjacency.density
    rep = max(1, min(int(20 * math.sqrt(n) * min(dens, 0.9) ** 3), n))
    search.run(
        rep=0 if run.algorithm == "mcs" else rep,
        switches=_SWITCHES[run.algorithm],
        dens=dens,
        seed=run.seed,
        enough=enough,
        deadline=run.deadline,
        pause=pause,
    )
