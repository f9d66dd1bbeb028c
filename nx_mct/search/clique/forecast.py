"""How much of a dense search is done, by Knuth's random paths through what is left.

Subtrees differ by orders of magnitude, so a path favours the large ones, or it would nearly always err low.
It only opens those. It ends in a run of small ones, with a budget that lets the kernel search them as it
really does: one by one, they would cost several times as much.
"""

import random
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nx_mct.search.clique.job import CliqueJob
from nx_mct.search.clique.orbits import unpacked
from nx_mct.search.clique.subproblem import Subproblem, without
from nx_mct.search.engine import Frontier

# A small subtree likely takes the first amount of work, and gets the second as its budget.
_FORECAST_STEP = (500_000, 3_000_000)
# A branch's work falls to about this fraction with each level. A poor value only adds noise.
_FORECAST_DECAY = 0.03
_FORECAST_WORK = 20_000_000  # The most work for one estimate.
_SEARCH_TO_FORECAST = 50  # The search does this many times the work of its forecast.
# At most this much of the search's future work pays for the forecast in advance.
_FORECAST_ADVANCE = 5_000_000_000

_STEP_OVERHEAD = 150_000  # the work of this module's own Python
_PART_OVERHEAD = 500
_COUNTED_BRANCHES = 16
_GOLDEN = 0.6180339887498949

Odds = NDArray[np.float64]


class Forecast:
    """Each path estimates the same total, work done and work left, so their mean sharpens as they add up."""

    def __init__(self, job: CliqueJob) -> None:
        self.job, self._stream = job, random.Random(0)
        self._spent = self._best = self._work = self._paths = 0
        self._left = self._worth = 0.0  # the mean work left at `_work`, and its weight in paths
        self._point = self._start = self._stream.random()

    def fraction_done(self, frontier: Frontier) -> float:
        work = frontier.work
        # Early paths matter most, so half of the whole search's allowance may be spent in advance.
        advance = min(work + self._left_at(work), 16 * work, _FORECAST_ADVANCE)
        until = (work + advance) / 2 / _SEARCH_TO_FORECAST
        if frontier.best.weight > self._best:  # the advance went on a larger tree
            until = max(until, self._spent + (work - self._work) / _SEARCH_TO_FORECAST)
        if self._spent < until:
            self._sample(frontier, min(until, self._spent + _FORECAST_WORK))
        # A few paths have probably missed the largest subtrees.
        return min(work / (work + self._left_at(work)), self._paths / (self._paths + 1), 0.99)

    def _left_at(self, work: int) -> float:
        return max(self._left - (work - self._work), self._left / 4, 1) if self._paths else 3.0 * work + 1

    def _sample(self, frontier: Frontier, until: float) -> None:
        work, best, parts = frontier.work, frontier.best.weight, frontier.parts()
        left, worth, odds = self._left_at(work), 0.0, self._odds_of_parts(parts)
        if best == self._best:  # a better clique shrinks the tree
            worth = self._worth * (left / max(self._left, left)) ** 2  # old paths had more to estimate
        while self._spent < until or not worth:
            self._point = (self._start + self._paths * _GOLDEN) % 1  # so the paths spread evenly
            worth, self._paths = worth + 1, self._paths + 1
            left += (self._path(parts, odds, best, left) - left) / worth
        self._work, self._best, self._left, self._worth = work, best, left, worth

    def _path(self, parts: Sequence[Subproblem], odds: Odds, best: int, guess: float) -> float:
        """An estimate of the work that the parts need. A poor `guess` of that only makes it dearer."""
        estimate, scale, (small, budget) = 0.0, 1.0, _FORECAST_STEP
        while True:
            at = self._draw(odds)
            scale /= float(odds[at])
            part, chance = self._piece(parts[at], guess / scale / small)
            scale /= chance
            seems_small = guess < 2 * scale * small
            step = self.job.run((part,), best, budget if seems_small else 1)
            self._spent += step.work + _STEP_OVERHEAD
            estimate, parts = estimate + scale * step.work, step.unfinished
            if not parts or scale > 1e30:
                return estimate
            odds = self._odds_of_parts(parts)
            if seems_small:
                guess = 100 * scale * budget

    def _piece(self, part: Subproblem, pieces: float) -> tuple[Subproblem, float]:
        """Cuts the part's branches into about so many runs, and draws one. Returns it and its chance."""
        if part.branches is None or len(part.branches) < 2 or pieces < 2:
            return part, 1.0
        odds = self._odds_of_branches(part)
        runs = np.floor((odds.cumsum() - odds / 2) * int(min(pieces, 1e9)))
        run = runs[self._draw(odds)]
        first, stop = runs.searchsorted([run, run + 1])
        candidates = without(part.candidates, part.branches[stop:])
        return Subproblem(part.clique, candidates, part.branches[first:stop], 1.0), float(
            odds[first:stop].sum()
        )

    def _odds_of_parts(self, parts: Sequence[Subproblem]) -> Odds:
        if len(parts) == 1:
            return np.ones(1)
        self._spent += _PART_OVERHEAD * len(parts)
        density, power = max(self.job.instance.density, 1e-3), self.job.instance.growth()
        sizes = np.array([len(part.candidates) + 1.0 for part in parts])
        counts = np.array([0 if part.branches is None else len(part.branches) for part in parts])
        by_size = (sizes / sizes.max()) ** power
        by_size *= np.where(counts, np.minimum(counts, sizes / (power + 1)) * density**power, 1)
        by_portion = np.array([part.portion + 1e-200 for part in parts])
        depths = np.array([len(part.clique) for part in parts])
        by_count = (counts + 1) * _FORECAST_DECAY ** (depths - depths.min())
        return _mixed(_mixed(by_size, by_portion), by_count)

    def _odds_of_branches(self, part: Subproblem) -> Odds:
        """The branches' chances, by their candidates. Those of a few are counted, since degrees vary."""
        instance, branches = self.job.instance, part.branches
        assert instance.rows is not None and branches is not None
        places = np.arange(len(branches))
        counted = places[:: -(len(branches) // _COUNTED_BRANCHES + 1)][::-1]
        rows = unpacked(instance.rows[branches[counted]], len(instance.names))
        sizes = (
            1.0 + rows[:, part.candidates].sum(1) - (rows[:, branches] & (places > counted[:, None])).sum(1)
        )
        self._spent += 2 * rows.size
        return _mixed(
            np.interp(places, counted, sizes / sizes.max()) ** instance.growth(), np.ones(len(places))
        )

    def _draw(self, odds: Odds) -> int:
        """The interval in which the point falls. Its place there, with some noise, is the next point."""
        ends = odds.cumsum()
        at = int(ends[:-1].searchsorted(self._point, "right"))
        self._point = (float((ends[at] - self._point) / odds[at]) + 1e-6 * self._stream.random()) % 1
        return at


def _mixed(likely: Odds, safe: Odds) -> Odds:
    """Chances that add up to 1. The `safe` part of them limits the harm where `likely` is wrong."""
    mixed: Odds = 0.75 * likely / likely.sum() + 0.25 * safe / safe.sum()
    return mixed
