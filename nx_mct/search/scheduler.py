"""Gives the search and the local search their slices of work, until the frontier is empty."""

import math
from collections.abc import Callable

from nx_mct.search.frontier import Frontier
from nx_mct.search.instance import Instance
from nx_mct.search.prepare import Clique
from nx_mct.search.review import Reviewer
from nx_mct.search.run import Run
from nx_mct.search.subproblem import Slice, Sweep
from nx_mct.search.workers import Task, Workers


class Scheduler:
    def __init__(self, frontier: Frontier, run: Run, workers: Workers, stop_at: float) -> None:
        self._frontier = frontier
        self._run = run
        self._workers = workers
        self._stop_at = stop_at
        self._started = frontier.work  # so that a resumed search has new seeds
        self._running = 0
        self._local_search_work = self._allowance()
        self._reviewer = Reviewer(frontier, run.seed)

    def search(self, between_slices: Callable[[], None]) -> None:
        """Go on until the frontier is finished, `stop_at` is reached or the run is stopped."""
        frontier = self._frontier
        try:
            while not (frontier.finished or frontier.best.weight >= self._stop_at or self._run.stopped):
                if self._reviewer.is_due(frontier):
                    self._review()
                    continue
                self._start_tasks()
                if collected := self._workers.collect():
                    self._take(*collected)
                between_slices()
        finally:
            self._workers.cancel()

    def _allowance(self) -> int:
        """The work due to local search: a third at first, and a small part of a long search."""
        if self._run.algorithm == "mcs":
            return 0
        work, instance = self._frontier.work, self._frontier.instance
        # In colour order and without weights, a better clique often ends the search.
        if instance.inherit and not instance.resort and not instance.weighted:
            return min(work // 2, 10_000 * math.isqrt(work)) + work // 64
        # The denser the graph, the more a better clique prunes.
        return min(work // 3, int(1500 * max(instance.density, 0.2) * math.isqrt(work))) + work // 64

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
                stack, is_short = frontier.waiting[-1], window > 1 and len(frontier.waiting) == 1
                stack, rest = self._workers.split(stack, window, self._running) if is_short else (stack, ())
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
        if task.number not in frontier.under_way:
            frontier.heuristic_weight = max(frontier.heuristic_weight, result.weight)
        if result.unfinished:
            frontier.waiting.append(result.unfinished)
        frontier.under_way.pop(task.number, None)
        frontier.work += result.work
        self._run.work += result.work
        self._run.branches += result.branches

    def _review(self) -> None:
        if plan := self._reviewer.review(self._frontier):
            self._workers.cancel()
            self._running = 0
            self._frontier.start_over(plan.instance)
            self._frontier.waiting = [plan.stack]
