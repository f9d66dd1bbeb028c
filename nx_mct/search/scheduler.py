"""Gives the search and the local search their slices of work, until the frontier is empty."""

import math
import os
from collections.abc import Callable

from nx_mct.search import structure
from nx_mct.search.frontier import Frontier
from nx_mct.search.instance import Instance
from nx_mct.search.prepare import Clique
from nx_mct.search.run import Run
from nx_mct.search.subproblem import Slice, Sweep, split
from nx_mct.search.workers import Task, Workers

_FIRST_REVIEW = 1_000_000  # work
_LAST_REVIEW = 2_000_000_000


class Scheduler:
    def __init__(self, frontier: Frontier, run: Run, workers: Workers, stop_at: float) -> None:
        self._frontier = frontier
        self._run = run
        self._workers = workers
        self._stop_at = stop_at
        self._started = frontier.work  # so that a resumed search has new seeds
        self._running = 0
        self._local_search_work = self._allowance()
        self._next_review = _FIRST_REVIEW if frontier.work <= _LAST_REVIEW else math.inf

    def search(self, between_slices: Callable[[], None]) -> None:
        """Go on until the frontier is finished, `stop_at` is reached or the run is stopped."""
        frontier = self._frontier
        try:
            while not (frontier.finished or frontier.best.weight >= self._stop_at or self._run.stopped):
                if self._next_review <= min(frontier.work, _LAST_REVIEW):
                    self._review()
                    continue
                self._start_tasks()
                if collected := self._workers.collect():
                    self._take(*collected)
                between_slices()
        finally:
            self._workers.cancel()

    def _allowance(self) -> int:
        """The work due to local search: half at first, and a small part of a long search."""
        if self._run.algorithm == "mcs":
            return 0
        work = self._frontier.work
        return min(work // 2, 1500 * math.isqrt(work)) + work // 64

    def _start_tasks(self) -> None:
        frontier = self._frontier
        budget, window = self._workers.pace(frontier.work)
        while self._running < window and frontier.waiting:
            self._started += 1
            if self._local_search_work + budget // 2 <= self._allowance():
                self._local_search_work += budget
                seed = (self._run.seed * 1_000_003 + self._started) % 2**64
                target = int(min(frontier.upper_bound, self._stop_at))
                task = Task(self._started, Instance.improve, (self._focus(), seed, target), budget)
            else:
                stack, rest = frontier.waiting[-1], ()
                if window > 1 and len(frontier.waiting) == 1:
                    stack, rest = split(stack, window)
                frontier.under_way[self._started] = stack
                frontier.waiting[-1:] = [rest] if rest else []
                task = Task(self._started, Instance.search, (stack, frontier.best.weight), budget)
            self._workers.start(frontier.instance, task)
            self._running += 1

    def _focus(self) -> int:
        """In a sparse instance, the vertex whose neighbourhood is being searched."""
        part = self._frontier.waiting[-1][-1]
        if isinstance(part, Sweep):
            return part.first
        return int(part.clique[0]) if len(part.clique) else 0

    def _take(self, task: Task, result: Slice) -> None:
        frontier = self._frontier
        self._running -= 1
        if result.clique is not None and result.weight > frontier.best.weight:
            frontier.best = Clique(frontier.instance.names[result.clique], result.weight)
            if os.environ.get("DEBUG"): print("best", result.weight, task.method.__name__, frontier.work / 1e6)
        if task.number not in frontier.under_way:
            frontier.heuristic_weight = max(frontier.heuristic_weight, result.weight)
        if result.unfinished:
            frontier.waiting.append(result.unfinished)
        frontier.under_way.pop(task.number, None)
        frontier.work += result.work
        self._run.work += result.work
        self._run.branches += result.branches

    def _review(self) -> None:
        """Look for structure that shortens the search, with effort that grows as the search does."""
        frontier = self._frontier
        first = self._next_review == _FIRST_REVIEW
        self._next_review = 4 * frontier.work
        if first:
            frontier.upper_bound = min(frontier.upper_bound, structure.join_bound(frontier.instance))
        better = structure.colour_ordered(frontier.instance, frontier.best.weight, frontier.work, self._run.seed)
        if better is not None and not frontier.finished:
            self._workers.cancel()
            self._running = 0
            frontier.start_over(better)
