"""Several engines on one problem. They share the best solution, until one of them has the proof."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from nx_mct.errors import lacks_memory
from nx_mct.search.engine import Engine
from nx_mct.search.entrants import engines, saved_first
from nx_mct.search.job import Job, Slice
from nx_mct.search.model import Outcome, Problem, Solution, Standing
from nx_mct.search.run import Run
from nx_mct.search.saved import SavedSearch
from nx_mct.search.transforms.simple import complemented
from nx_mct.search.workers.local import Task, Workers
from nx_mct.search.workers.referee import REVISIONS_PER_DOUBLING, Referee
from nx_mct.search.workers.search import Entrant, Pause, Search, memory_for, resumed


class Race:
    def __init__(
        self,
        entrants: Iterable[Entrant | Pause],
        problem: Problem,
        run: Run,
        saved: Mapping[str, SavedSearch],
    ) -> None:
        """Starts the first engine. Raises Expired if there is no time for that."""
        self.work = 0
        self._problem, self._run = problem, run
        self._forms = {problem.independent: problem}  # the complement is added once an engine needs it
        self._saved = dict(saved)  # the searches that no engine of this race has taken up
        self._later = iter(saved_first(entrants, saved, run) if saved else entrants)
        self._next: Entrant | Pause | None = next(self._later)
        self._referee = Referee(run)
        self._searches: list[Search] = []
        self._owners: dict[int, Search] = {}  # the search of each task under way, by the task's number
        self._found, self._floor = problem.solution(problem.initial), problem.floor()
        # What the engines get: a solution below the floor poses as one of that weight.
        self._best = Solution(self._found.vertices, max(self._found.weight, self._floor))
        self._started = self._next_shares = 0
        self._has_lost_engines = False  # for lack of memory
        self._last_bounds: list[tuple[int, str]] = []  # the bound and name of each engine that has left
        self._last_states: dict[str, SavedSearch] = {}  # the search of each engine that has left, by key
        while not self._searches and self._next is not None:
            self._admit()
        if not self._searches:
            raise self._shortage()

    def outcome(self) -> Outcome:
        bounds = [(search.bound, search.engine.name) for search in self._searches] + self._last_bounds
        (vertices, weight), (bound, engine) = self._found, min(bounds, key=lambda each: each[0])
        heuristic_weight = max((search.frontier.heuristic_weight for search in self._searches), default=0)
        return Outcome(np.sort(vertices), weight, max(bound, weight), min(heuristic_weight, weight), engine)

    def saved_searches(self) -> dict[str, SavedSearch]:
        if self._is_proven():
            return {}
        return self._saved | self._last_states | {each.engine.key(): each.saved() for each in self._searches}

    def owns(self, job: Job) -> bool:
        return any(search.frontier.job is job for search in self._searches)

    def _is_proven(self) -> bool:
        return any(search.frontier.finished for search in self._searches)

    def is_over(self) -> bool:
        return self._is_proven() or self._problem.is_enough(self._found.weight) or self._run.meter.stopped

    def _form(self, kind: type[Engine]) -> Problem:
        if (independent := kind.independent) not in self._forms:
            self._forms[independent], _ = complemented(self._problem, self._run)
        return self._forms[independent]

    def _admit(self) -> None:
        entrant, self._next = self._next, None
        try:
            if isinstance(entrant, Entrant) and self._may_join(entrant.kind):
                self._begin(entrant)
        except (MemoryError, ImportError) as error:
            self._go_on_despite(error)
        try:
            self._next = None if self._is_proven() else next(self._later, None)
        except (MemoryError, ImportError) as error:
            self._go_on_despite(error)

    def _may_join(self, kind: type[Engine]) -> bool:
        problem = self._form(kind)
        is_running = any(type(search.engine) is kind for search in self._searches)
        if is_running or not kind.can_run(problem, self._run):
            return False
        return not self._searches or kind.key() in self._saved or kind.may_win(problem, self._run)

    def _go_on_despite(self, error: Exception) -> None:
        if not lacks_memory(error):
            raise error
        self._has_lost_engines = True

    def _work_for(self, kind: type[Engine]) -> tuple[str, SavedSearch | None]:
        """The key and the saved search of this engine; or else those of an absent one, as subproblems."""
        usable = {key: saved for key, saved in self._saved.items() if saved.beaten <= self._best.weight}
        if kind.key() in self._saved or not kind.takes_subproblems:
            return kind.key(), usable.get(kind.key())
        for key, saved in usable.items():
            absent = engines().get(key, Engine)
            if state := absent.subproblems_of(saved.state, self._form(absent), self._run):
                return key, saved._replace(state=state)
        return kind.key(), None

    def _begin(self, entrant: Entrant) -> None:
        problem = self._form(entrant.kind)
        memory = memory_for(entrant.kind, problem, self._run, self._searches)
        key, saved = self._work_for(entrant.kind)
        engine = entrant.kind(problem, self._run, self.work)
        start = engine.start(self._best) if saved is None else resumed(engine, saved, self._best)
        if start is None:
            return
        search = Search(entrant, engine, start)
        search.memory = memory
        search.clock = min((other.clock for other in self._searches), default=entrant.credit) - entrant.credit
        self._share(search.frontier.best)
        if search.frontier.heuristic_weight <= self._floor:
            search.frontier.heuristic_weight = min(search.frontier.heuristic_weight, self._found.weight)
        self._searches.append(search)
        self._saved.pop(key, None)
        self.work += search.frontier.work
        self._started += search.frontier.work  # so that a resumed search has new seeds

    def _share(self, found: Solution) -> None:
        if 0 < found.weight <= self._floor:
            found = self._problem.solution(found.vertices)
        if found.weight > self._found.weight:
            self._found, self._best = found, Solution(found.vertices, max(found.weight, self._floor))
            for search in self._searches:
                search.frontier.best = self._best

    def give_out(self, workers: Workers, races: int) -> bool:
        """Start every task that there is room for, where so many races run at once. False if it is over."""
        while self._next is not None and not self._next.delay and not self._run.meter.is_due:
            self._admit()
        while not self.is_over():
            if self._has_lost_engines and self._is_short_of_provers():
                if self._next is None:
                    raise self._shortage()
                self._admit()
                continue
            if any(self._review(search, workers) for search in self._searches):
                continue
            advantage = max(search.engine.advantage(search.frontier) for search in self._searches)
            if self._next is None or self._next.delay * advantage > self.work:
                self._revise_shares()
                self._referee.look_ahead(self._searches, self._best, self.work)
                self._start_tasks(workers, races)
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
        self.work += frontier.work - before
        if plan:
            self._drop_tasks(search, workers)
            frontier.start_over(*plan)
        return True

    def drop_tasks(self, workers: Workers) -> None:
        for search in self._searches:
            self._drop_tasks(search, workers)

    def _drop_tasks(self, search: Search, workers: Workers) -> None:
        workers.drop(search.frontier.job)
        self._owners = {number: owner for number, owner in self._owners.items() if owner is not search}

    def dismiss(self, job: Job, workers: Workers) -> None:
        """The job's engine has run short of memory. What it has found and proven stays."""
        search = next(each for each in self._searches if each.frontier.job is job)
        self._drop_tasks(search, workers)
        self._last_bounds.append((search.frontier.tighten(0), search.engine.name))
        if self._run.store is not None:
            self._last_states[search.engine.key()] = search.saved()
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
        if len(self._searches) > 1 and self.work >= self._next_shares:
            self._next_shares = self.work + self.work // REVISIONS_PER_DOUBLING
            self._referee.revise(self._searches, self._best, self.work)

    def _start_tasks(self, workers: Workers, races: int) -> None:
        stop_at = math.inf if self._problem.stop_at is None else self._problem.stop_at
        budget, window = workers.pace(self.work, races)
        for each in self._searches:
            workers.announce(each.frontier.job, self._best.weight)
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
        """The searches with work to give out. One that is ahead of a likelier one gets only spare workers."""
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
        self.work += result.work
        meter.work += result.work
        meter.branches += result.branches

    def tighten(self, seconds: float, *, thoroughly: bool = False) -> int:
        """Lower the bound to what the unfinished work allows, as far as the time does, and return it."""
        seconds = 0 if self._is_proven() else seconds / max(len(self._searches), 1)
        bounds = [each.frontier.tighten(seconds, thoroughly=thoroughly) for each in self._searches]
        return min(bounds + [bound for bound, _ in self._last_bounds])

    def standing(self, seconds: float) -> Standing:
        provers = [search for search in self._searches if search.engine.proves or search.frontier.finished]
        leader = max(provers, key=lambda search: (search.frontier.finished, search.share), default=None)
        done = (
            0.0 if leader is None or self._run.meter.is_due else leader.engine.fraction_done(leader.frontier)
        )
        return Standing(self._found.weight, self.tighten(seconds), done)
