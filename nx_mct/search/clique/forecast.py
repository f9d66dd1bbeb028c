"""How much of a dense search is done, by Knuth's random paths through what is left.

Subtrees differ by orders of magnitude, so a path favours the large ones, or it would nearly always err low.
"""

import random
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nx_mct.search.clique.job import CliqueJob
from nx_mct.search.clique.subproblem import Subproblem, without
from nx_mct.search.engine import Frontier

_STEP_OVERHEAD = 50_000  # the work of this module's own Python
_PART_OVERHEAD = 500


class Forecast:
    """Each path estimates the same total, work done and work left, so their mean sharpens as they add up."""

    def __init__(self, job: CliqueJob) -> None:
        self.job, self._tuning, self._stream = job, job.instance.tuning, random.Random(0)
        self._spent = self._best = self._work = 0
        self._sum = self._paths = self._least_left = 0.0

    def share_done(self, frontier: Frontier) -> float:
        work, best, tuning = frontier.work, frontier.best.weight, self._tuning
        allowance = min(work // 4, tuning.forecast_work + work // tuning.search_to_forecast)
        until, lefts, parts = min(allowance, self._spent + tuning.forecast_work), [], frontier.parts()
        while self._spent < until:
            lefts.append(self._path(parts, best))
        if lefts:
            # Old paths had more to estimate, and a better clique shrinks the tree.
            kept = (self._work / work) ** 2 if best == self._best else 0.0
            self._sum = kept * self._sum + sum(lefts) + work * len(lefts)
            self._paths = kept * self._paths + len(lefts)
            self._work, self._best, self._least_left = work, best, sum(lefts) / len(lefts) / 4
        if not self._paths:
            return 0.0
        return min(work / max(self._sum / self._paths, self._work + self._least_left), 0.99)

    def _path(self, parts: Sequence[Subproblem], best: int) -> float:
        """An unbiased estimate of the work that the parts need."""
        estimate, scale = 0.0, 1.0
        while parts and scale < 1e30:
            part, chance = self._branch(parts)
            step = self.job.run((part,), best, self._tuning.forecast_step)
            self._spent += step.work + _STEP_OVERHEAD + _PART_OVERHEAD * len(parts)
            scale /= chance
            estimate, parts = estimate + scale * step.work, step.unfinished
        return estimate

    def _branch(self, parts: Sequence[Subproblem]) -> tuple[Subproblem, float]:
        """One branch of one part, and the chance that it had."""
        density, power = max(self.job.instance.density, 1e-3), self.job.instance.growth()
        sizes = np.array([len(part.candidates) + 1.0 for part in parts])
        counts = np.array([0 if part.branches is None else len(part.branches) for part in parts])
        by_size = (sizes / sizes.max()) ** power
        by_size *= np.where(counts, np.minimum(counts, sizes / (power + 1)) * density**power, 1)
        by_share = np.array([part.share + 1e-200 for part in parts])
        at, chance = self._draw(by_size / by_size.sum() + by_share / by_share.sum() / 2)
        part, size, count = parts[at], sizes[at], counts[at]
        if part.branches is None:
            return part, chance
        at, within = self._draw((np.arange(size - count + 1, size + 1) / size) ** power + 0.01)
        candidates = without(part.candidates, part.branches[at + 1 :])
        return Subproblem(part.clique, candidates, part.branches[at : at + 1], 1.0), chance * within

    def _draw(self, odds: NDArray[np.float64]) -> tuple[int, float]:
        (at,) = self._stream.choices(range(len(odds)), odds.tolist())
        return at, float(odds[at] / odds.sum())
