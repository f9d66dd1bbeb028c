"""Gives out slices of work to one engine, or to several in a race, until one of them has the proof."""

import math
import time
from collections.abc import Iterable

import numpy as np

from nx_mct.search.engine import Engine
from nx_mct.search.job import Slice
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, Solution
from nx_mct.search.run import Run, Store
from nx_mct.search.transforms.simple import complemented
from nx_mct.search.workers.local import LocalWorkers, Task, Workers
from nx_mct.search.workers.referee import Referee
from nx_mct.search.workers.search import Entrant, Pause, Search


def solve(kind: type[Engine], problem: Problem, run: Run) -> Outcome:
    return race([Entrant(kind)], problem, run)


def race(entrants: Iterable[Entrant | Pause], problem: Problem, run: Run) -> Outcome:
    """The engines share the best solution and the bound. Raises Expired if none had time to start."""
    if not problem.adjacency.n:
        return Outcome(NO_VERTICES, 0, 0, 0, "clique")
    return Race(entrants, problem, run).solve()


def workers_for(run: Run) -> Workers:
    if run.client is None:
        return LocalWorkers(run.threads, run.tuning)
    from nx_mct.search.workers.cluster import ClusterWorkers
    from nx_mct.search.workers.dask_link import DaskLink

    return ClusterWorkers(run, DaskLink(run.client, run.tuning))


class Race:
    def __init__(self, entrants: Iterable[Entrant | Pause], problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        self._forms = {problem.independent: problem}  # and its complement, once an engine needs that
        self._later = iter(entrants)
        self._next: Entrant | Pause | None = next(self._later)
        self._referee = Referee(problem, run)
        self._searches: list[Search] = []
        self._owners: dict[int, Search] = {}  # of the tasks under way, by number
        self._found, self._floor = problem.solution(problem.initial), problem.floor()
        # What the engines get: a solution below the floor poses as one of that weight.
        self._best = Solution(self._found.vertices, max(self._found.weight, self._floor))
        self._work = self._started = self._next_shares = 0
        self._next_report = 0.0

    def solve(self) -> Outcome:
        self.begin()
        try:
            with self._run.meter.until_stopped():
                while self._next is not None and not self._next.delay:
                    self._admit()
                if not self._is_over():
                    self._search(workers_for(self._run))
        except BaseException:
            self.record()
            raise
        return self.end()

    def begin(self) -> None:
        store = self._run.store
        if store is not None and not store.is_empty():
            self._put_stored_first(store)
        while not self._searches and self._next is not None:
            self._admit()

    def end(self) -> Outcome:
        try:
            with self._run.meter.until_stopped():
                self._tighten(thoroughly=True)
        finally:
            self.record()
        (vertices, weight), leader = self._found, min(self._searches, key=lambda search: search.bound)
        heuristic_weight = max(search.frontier.heuristic_weight for search in self._searches)
        bound = max(leader.bound, weight)
        return Outcome(np.sort(vertices), weight, bound, min(heuristic_weight, weight), leader.engine.name)

    def _is_proven(self) -> bool:
        return any(search.frontier.finished for search in self._searches)

    def _is_over(self) -> bool:
        return self._is_proven() or self._problem.is_enough(self._found.weight) or self._run.meter.stopped

    def _form(self, entrant: Entrant) -> Problem:
        if (independent := entrant.kind.independent) not in self._forms:
            self._forms[independent], _ = complemented(self._problem, self._run)
        return self._forms[independent]

    def _put_stored_first(self, store: Store) -> None:
        entrants = [each for each in (self._next, *self._later) if isinstance(each, Entrant)]
        stored = [each for each in entrants if store.recall(each.kind.name, self._form(each), self._run)[1]]
        if stored:
            entrants = [each._replace(delay=0) for each in stored] + [
                each for each in entrants if each not in stored
            ]
        self._next, self._later = entrants[0], iter(entrants[1:])

    def _admit(self) -> None:
        if isinstance(entrant := self._next, Entrant):
            kind, problem = entrant.kind, self._form(entrant)
            if kind.can_run(problem, self._run) and (not self._searches or kind.may_win(problem, self._run)):
                self._begin(entrant)
        self._next = None if self._is_proven() else next(self._later, None)

    def _begin(self, entrant: Entrant) -> None:
        search = Search(entrant, self._form(entrant), self._run, self._best)
        search.clock = min((other.clock for other in self._searches), default=entrant.credit) - entrant.credit
        self._share(search.frontier.best)
        if search.frontier.heuristic_weight <= self._floor:
            search.frontier.heuristic_weight = min(search.frontier.heuristic_weight, self._found.weight)
        self._searches.append(search)
        self._work += search.frontier.work
        self._started += search.frontier.work  # so that a resumed search has new seeds

    def _share(self, found: Solution) -> None:
        if 0 < found.weight <= self._floor:
            found = self._problem.solution(found.vertices)
        if found.weight > self._found.weight:
            self._found, self._best = found, Solution(found.vertices, max(found.weight, self._floor))
            for search in self._searches:
                search.frontier.best = self._best

    def _search(self, workers: Workers) -> None:
        try:
            while self.give_out(workers):
                if collected := workers.collect():
                    self.take(*collected)
                self._between_slices()
        finally:
            workers.close(finished=self._is_proven())

    def give_out(self, workers: Workers) -> bool:
        """Start every task that there is room for. False if the race is over."""
        while not self._is_over():
            if any(self._review(search, workers) for search in self._searches):
                continue
            advantage = max(search.engine.advantage(search.frontier) for search in self._searches)
            if self._next is None or self._next.delay * advantage > self._work:
                self._revise_shares()
                self._start_tasks(workers)
                return True
            self._admit()
        return False

    def _review(self, search: Search, workers: Workers) -> bool:
        frontier = search.frontier
        if not search.engine.is_review_due(frontier):
            return False
        before = frontier.work
        try:
            plan = search.engine.review(frontier)
        finally:
            self._share(frontier.best)
        search.charge(frontier.work - before)
        self._work += frontier.work - before
        if plan:
            workers.drop(frontier.job)
            self._owners = {number: owner for number, owner in self._owners.items() if owner is not search}
            frontier.start_over(*plan)
        return True

    def _revise_shares(self) -> None:
        if len(self._searches) > 1 and self._work >= self._next_shares:
            self._next_shares = self._work + self._work // self._run.tuning.revisions_a_doubling
            self._referee.revise(self._searches, self._best, self._work)

    def _start_tasks(self, workers: Workers) -> None:
        stop_at = math.inf if self._problem.stop_at is None else self._problem.stop_at
        budget, window = workers.pace(self._work, self._best.weight)
        while len(self._owners) < window:
            # Local workers wait for the engine whose turn it is, or one that cannot split would starve.
            ready = self._searches if workers.keeps_order else self._ready(window)
            search = min(ready, key=lambda each: each.clock, default=None)
            if search is None or not search.frontier.waiting:
                return
            self._started += 1
            engine, frontier = search.engine, search.frontier
            seed = (self._run.seed * 1_000_003 + self._started) % 2**64
            if not (stack := engine.local_search(frontier, seed, budget, int(min(search.bound, stop_at)))):
                stack, rest = frontier.waiting[-1], ()
                if window > 1 and len(frontier.waiting) == 1:
                    stack, rest = workers.split(frontier.job, stack, window, len(self._owners))
                frontier.under_way[self._started] = stack
                frontier.waiting[-1:] = [rest] if rest else []
                stack = engine.with_best(stack, self._best)
            workers.start(frontier.job, Task(self._started, stack, self._best.weight, budget))
            self._owners[self._started] = search
            search.charge(budget)

    def _ready(self, window: int) -> list[Search]:
        """Those with work to give out. One that is ahead of a likelier one gets only workers to spare."""
        is_crowded = len(self._owners) >= max(window // 4, min(window // 2, 2))
        rivals = [each for each in self._searches if each.is_divisible or is_crowded]
        return [
            each
            for each in self._searches
            if each.frontier.waiting
            and not any(
                other.share > each.share and other.clock < each.clock
                for other in rivals
                if other.engine.proves
            )
        ]

    def take(self, task: Task, result: Slice) -> None:
        search, meter = self._owners.pop(task.number), self._run.meter
        frontier = search.frontier
        if result.vertices is not None and result.weight > self._found.weight:
            self._share(Solution(result.vertices, result.weight))
            search.work_at_gain = frontier.work + result.work
        if task.number not in frontier.under_way or not search.engine.proves:
            frontier.heuristic_weight = max(frontier.heuristic_weight, result.weight)
        if task.number in frontier.under_way and result.unfinished:
            frontier.waiting.append(result.unfinished)
            search.is_divisible = len(result.unfinished) > 1
        frontier.under_way.pop(task.number, None)
        frontier.work += result.work
        search.charge(result.work - task.budget)
        self._work += result.work
        meter.work += result.work
        meter.branches += result.branches

    def _tighten(self, *, thoroughly: bool = False) -> int:
        seconds = 0 if self._is_proven() else self._run.tuning.seconds_to_tighten / len(self._searches)
        return min(search.frontier.tighten(seconds, thoroughly=thoroughly) for search in self._searches)

    def standing(self) -> tuple[int, int, float]:
        """As a `Reporter` takes it."""
        provers = [search for search in self._searches if search.engine.proves or search.frontier.finished]
        leader = max(provers, key=lambda search: (search.frontier.finished, search.share), default=None)
        done = 0.0 if leader is None else leader.engine.share_done(leader.frontier)
        return self._found.weight, self._tighten(), done

    def _between_slices(self) -> None:
        report, run = self._problem.report, self._run
        if report is not None and time.monotonic() >= self._next_report:
            report(*self.standing())
            self._next_report = time.monotonic() + run.tuning.seconds_between_reports
        if run.store is not None:
            run.store.save_if_due(lambda: self.record(tightened=True))

    def record(self, *, tightened: bool = False) -> None:
        if self._run.store is not None:
            if tightened:
                self._tighten()
            for search in self._searches:
                search.record(self._found, proof_work=self._work if self._is_proven() else None)
