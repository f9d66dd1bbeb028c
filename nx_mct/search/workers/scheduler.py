"""Gives out slices of work to one engine, or to several in a race, until one of them has the proof."""

import math
import time
from collections.abc import Iterable

import numpy as np

from nx_mct.errors import lacks_memory
from nx_mct.search.engine import Engine
from nx_mct.search.job import Job, Slice
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, Solution
from nx_mct.search.run import Run, Store
from nx_mct.search.transforms.simple import complemented
from nx_mct.search.workers.local import LocalWorkers, RanShort, Task, Workers
from nx_mct.search.workers.referee import Referee
from nx_mct.search.workers.search import Entrant, Pause, Search, memory_for


def solve(kind: type[Engine], problem: Problem, run: Run) -> Outcome:
    return race([Entrant(kind)], problem, run)


def race(entrants: Iterable[Entrant | Pause], problem: Problem, run: Run) -> Outcome:
    """The engines share the best solution and the bound. Raises Expired if none had time to start."""
    if not problem.adjacency.n:
        return Outcome(NO_VERTICES, 0, 0, 0, "clique")
    return Race(entrants, problem, run).solve()


def workers_for(run: Run) -> Workers:
    if run.client is None:
        return LocalWorkers(run)
    from nx_mct.search.workers.cluster import ClusterWorkers
    from nx_mct.search.workers.dask_link import DaskLink

    return ClusterWorkers(run, DaskLink(run))


class Race:
    def __init__(self, entrants: Iterable[Entrant | Pause], problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        self._forms = {problem.independent: problem}  # and its complement, once an engine needs that
        self._later = iter(entrants)
        self._next: Entrant | Pause | None = next(self._later)
        self._referee = Referee(run)
        self._searches: list[Search] = []
        self._owners: dict[int, Search] = {}  # of the tasks under way, by number
        self._found, self._floor = problem.solution(problem.initial), problem.floor()
        # What the engines get: a solution below the floor poses as one of that weight.
        self._best = Solution(self._found.vertices, max(self._found.weight, self._floor))
        self._work = self._started = self._next_shares = 0
        self._next_report = 0.0
        self._has_lost_engines = False  # for lack of memory
        self._last_bounds: list[tuple[int, str]] = []  # of the engines that have left, with their names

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
        if not self._searches:
            raise self._shortage()

    def end(self) -> Outcome:
        try:
            with self._run.meter.until_stopped():
                self._tighten(thoroughly=True)
        finally:
            self.record()
        bounds = [(search.bound, search.engine.name) for search in self._searches] + self._last_bounds
        (vertices, weight), (bound, engine) = self._found, min(bounds, key=lambda each: each[0])
        heuristic_weight = max((search.frontier.heuristic_weight for search in self._searches), default=0)
        return Outcome(np.sort(vertices), weight, max(bound, weight), min(heuristic_weight, weight), engine)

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
        entrant, self._next = self._next, None
        try:
            if isinstance(entrant, Entrant):
                kind, problem, run = entrant.kind, self._form(entrant), self._run
                if kind.can_run(problem, run) and (not self._searches or kind.may_win(problem, run)):
                    self._begin(entrant, memory_for(kind, problem, run, self._searches))
        except (MemoryError, ImportError) as error:
            self._go_on_despite(error)
        try:
            self._next = None if self._is_proven() else next(self._later, None)
        except (MemoryError, ImportError) as error:
            self._go_on_despite(error)

    def _go_on_despite(self, error: Exception) -> None:
        if not lacks_memory(error):
            raise error
        self._has_lost_engines = True

    def _begin(self, entrant: Entrant, memory: int) -> None:
        search = Search(entrant, self._form(entrant), self._run, self._best)
        search.memory = memory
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
            with self._run.meter.until_stopped():  # so that the workers know of Ctrl-C when they close
                while self.give_out(workers):
                    try:
                        if collected := workers.collect():
                            self.take(*collected)
                    except RanShort as shortage:
                        self.dismiss(shortage.job, workers)
                    else:
                        self._between_slices()
        finally:
            workers.close(finished=self._is_proven())

    def give_out(self, workers: Workers) -> bool:
        """Start every task that there is room for. False if the race is over."""
        while not self._is_over():
            if self._has_lost_engines and self._is_short_of_provers():
                if self._next is None:
                    raise self._shortage()
                self._admit()
                continue
            if any(self._review(search, workers) for search in self._searches):
                continue
            advantage = max(search.engine.advantage(search.frontier) for search in self._searches)
            if self._next is None or self._next.delay * advantage > self._work:
                self._revise_shares()
                self._referee.look_ahead(self._searches, self._best, self._work)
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
        except MemoryError:
            self.dismiss(frontier.job, workers)
            return True
        finally:
            self._share(frontier.best)
        search.charge(frontier.work - before)
        self._work += frontier.work - before
        if plan:
            self._drop_tasks(search, workers)
            frontier.start_over(*plan)
        return True

    def _drop_tasks(self, search: Search, workers: Workers) -> None:
        workers.drop(search.frontier.job)
        self._owners = {number: owner for number, owner in self._owners.items() if owner is not search}

    def dismiss(self, job: Job, workers: Workers) -> None:
        """Its engine has run short of memory. What that has found and proven stays."""
        search = next(each for each in self._searches if each.frontier.job is job)
        self._drop_tasks(search, workers)
        self._last_bounds.append((search.frontier.tighten(0), search.engine.name))
        if self._run.store is not None:
            search.record(self._found, proof_work=None)
        self._has_lost_engines = True
        self._searches.remove(search)

    def _is_short_of_provers(self) -> bool:
        """Local search alone never ends, so it will do only if the run has a limit and no other is left."""
        if any(search.engine.proves for search in self._searches):
            return False
        return self._next is not None or not (self._searches and self._run.meter.is_limited)

    def _shortage(self) -> MemoryError:
        return MemoryError(f"too little memory to search a graph of {self._problem.adjacency.n:,} nodes")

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
            workers.start(
                frontier.job,
                Task(self._started, stack, self._best.weight, budget, engine.is_prompt(frontier)),
            )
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
        seconds = 0 if self._is_proven() else self._run.tuning.seconds_to_tighten
        searches = self._searches
        bounds = [each.frontier.tighten(seconds / len(searches), thoroughly=thoroughly) for each in searches]
        return min(bounds + [bound for bound, _ in self._last_bounds])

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
