"""Raises the floor of the best k before the search, with solutions that are near a good one."""

import heapq

import numpy as np

from nx_mct._native.exchanges import Exchanges
from nx_mct.adjacency import Vertices
from nx_mct.search.listing.goals import Heaviest
from nx_mct.search.run import Run

_EXCHANGE_WORK = 100  # Exchanges around one solution get this work per vertex and edge.
_MOST_SEEDS = 16  # The neighbours of this many solutions are tried. Later ones hardly raise the floor.


def offer_neighbours(goal: Heaviest, start: Vertices, run: Run) -> None:
    """Offers the goal the solutions one exchange from the maximal `start`, then from the best of those."""
    rounded = goal.rounded.problem
    exchanges = Exchanges(rounded.adjacency, rounded.all_weights(), rounded.independent)
    budget = _EXCHANGE_WORK * (rounded.adjacency.n + rounded.adjacency.m)
    waiting = [(-goal.problem.solution(start).weight, start.tobytes())]
    for _ in range(min(goal.k, _MOST_SEEDS)):
        if not waiting or -waiting[0][0] < goal.floor - 1 or goal.is_met:
            return
        members = np.frombuffer(heapq.heappop(waiting)[1], np.int32)
        vertices, gains = exchanges.around(members, budget)
        weight, order = rounded.solution(members).weight, np.argsort(-gains, kind="stable")[: 2 * goal.k]
        for v, gain in zip(vertices[order].tolist(), gains[order].tolist(), strict=True):
            run.meter.check(work=False)
            if weight + gain < goal.rounded_floor():
                break
            if kept := goal.offer(exchanges.forcing(v)):
                heapq.heappush(waiting, (-kept.weight, kept.vertices.tobytes()))
