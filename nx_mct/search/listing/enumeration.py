"""Which search lists the solutions of a goal. Each function raises Expired when the run stops."""

import math
import time

import numpy as np

from nx_mct._native.independent_sets import IndependentSets
from nx_mct._native.subgraph import faulty_pair
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.errors import OWN_FAULT
from nx_mct.search import dispatch
from nx_mct.search.entrants import entrants_for
from nx_mct.search.listing import neighbourhoods, pieces
from nx_mct.search.listing.backbone import made_exact
from nx_mct.search.listing.batches import Batches, batch_of, sets_of
from nx_mct.search.listing.goals import Goal, Heaviest, NearBest
from nx_mct.search.listing.seeding import offer_neighbours
from nx_mct.search.listing.solving import attempt, optimum
from nx_mct.search.listing.sweeps import REMEDY
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.outlook import warn_once
from nx_mct.search.packing.engine import PackingEngine
from nx_mct.search.run import HEURISTIC_WORK, Run
from nx_mct.search.transforms.simple import compatible, complemented
from nx_mct.search.workers.search import Entrant

_SECONDS_UNMEASURED = 10.0  # A listing that has no measure of its progress warns after this many seconds.
_SEARCH_TO_SCOUT = 8  # The listing does at least this many times the work of its scout.
# The scout's work is at most this times the square root of the listing's, since local search needs no more.
_SCOUT_BY_ROOT = 1000


def large_enough(goal: Goal, run: Run) -> Batches:
    """Every maximal solution of at least `goal.floor` vertices. The problem must have no weights."""
    graph, tuning = goal.problem.adjacency, run.tuning
    if goal.is_met:
        return
    if not goal.problem.independent or not graph.is_sparse or graph.n <= tuning.listed_complement:
        yield from neighbourhoods.batches(goal.problem, goal.rounded_floor, run)
    elif goal.floor > 1 and _is_near_the_optimum(goal, run):
        yield from _Route(goal, run).stream()
    else:
        yield from _timed(_sparse_sets(graph, goal.floor, run), run)


def _sparse_sets(graph: Adjacency, floor: int, run: Run) -> Batches:
    sets = IndependentSets(graph, floor, run.meter.deadline)
    while not sets.is_finished:
        run.meter.check()
        batch, work = sets.advance(run.tuning.most_budget, run.tuning.batch_room)
        run.meter.work += work
        yield batch


def _timed(batches: Batches, run: Run) -> Batches:
    """Passes the batches on, and warns if making them takes long. The caller's own time does not count.

    The independent sets of a large sparse graph need this, since choices in distant places multiply.
    """
    spent, resumed = 0.0, time.monotonic()
    for batch in batches:
        spent += time.monotonic() - resumed
        if spent > _SECONDS_UNMEASURED:
            warn_once(run, f"listing these independent sets may be far beyond reach: {REMEDY}")
        yield batch
        resumed = time.monotonic()


def _is_near_the_optimum(goal: Goal, run: Run) -> bool:
    """Whether the floor is high enough for bounds to pay.

    A floor that a greedy set reaches counts only if it is over half that set, and the optimum is easy.
    """
    graph = goal.problem.adjacency
    greedy = int(IndependentSets(graph, 1, run.meter.deadline).advance(2**62, 1)[0][0])
    if not greedy // 2 < goal.floor <= greedy:
        return goal.floor > greedy
    found = attempt(dispatch.solve, goal.problem, run, HEURISTIC_WORK * (graph.n + graph.m))
    return found.weight == found.upper_bound


def near_best(goal: NearBest, run: Run, later: float) -> Batches:
    """One search finds the optimum and the solutions near it, unless they are too many to keep.

    A second search then lists them, with `later` as its deadline.
    """
    route = _Route(goal, run)
    if goal.best.weight < goal.upper_bound:
        route.collect()
        if (found := goal.found()) is not None:
            yield _checked(goal.problem, found)
            return
    goal.floor = max(goal.best.weight - goal.slack, 1)
    run.meter.deadline = later
    yield from route.stream()


def heaviest(goal: Heaviest, run: Run) -> Batches:
    _Route(goal, run).collect()
    yield _checked(goal.problem, goal.found())


def _checked(problem: Problem, solutions: list[Vertices]) -> Vertices:
    if any(faulty_pair(problem.adjacency, each, problem.independent) for each in solutions):
        raise RuntimeError(OWN_FAULT)
    return batch_of(solutions)


class _Route:
    """Lists by `neighbourhoods` if the clique search would lead a race, and otherwise by `pieces`.

    Beside the neighbourhoods, the whole solver *scouts* for a small fraction of the work. It gives good
    solutions and bounds, and hands over to the pieces if it proves much quicker than the clique search.
    """

    def __init__(self, goal: Goal, run: Run) -> None:
        self._goal, self._run = goal, run
        self._proof: Outcome | None = None  # This is the exact optimum once the pieces are to take over.
        self._proof_work = 0
        self._next_scout: float = (
            run.tuning.work_before_scout + run.tuning.scout_delay * goal.problem.adjacency.m
        )
        self._scout(run.tuning.least_budget if _clique_search_leads(goal.rounded.problem, run) else math.inf)

    def stream(self) -> Batches:
        goal = self._goal
        for batch in self._batches(is_rising=False):
            if self._is_rounding:
                batch = batch_of([s for s in sets_of(batch) if goal.problem.solution(s).weight >= goal.floor])
            yield batch

    def collect(self) -> None:
        """Offer the goal all that it wants. Its best solution is then the optimum."""
        goal, run, tuning = self._goal, self._run, self._run.tuning
        start, refused, proof = run.meter.work, 0, self._proof
        for batch in () if goal.is_met else self._batches(is_rising=True):
            for vertices in sets_of(batch):
                refused += goal.offer(vertices) is None and self._is_rounding
                if refused == tuning.coarse_ties:
                    refused += 1
                    self._tell_ties_apart()
            if self._proof is None and (work := run.meter.work - start) >= self._next_scout:
                self._next_scout = 4 * work
                self._scout(min(work // _SEARCH_TO_SCOUT, _SCOUT_BY_ROOT * math.isqrt(work)))
            if goal.is_met or self._proof is not proof:
                break
        if self._proof is not proof:
            self.collect()
        goal.upper_bound = goal.best.weight

    @property
    def _is_rounding(self) -> bool:
        """Whether the search may give solutions that fall short of the floor."""
        return self._proof is None and self._goal.rounded.unit > 1

    def _batches(self, *, is_rising: bool) -> Batches:
        goal, run = self._goal, self._run
        if self._proof is None:
            return neighbourhoods.batches(goal.rounded.problem, goal.rounded_floor, run, is_rising=is_rising)
        return _timed(
            pieces.batches(goal.problem, self._proof, self._proof_work, lambda: goal.floor, run), run
        )

    def _scout(self, budget: float) -> None:
        goal, run = self._goal, self._run
        problem, start = goal.rounded.problem._replace(initial=goal.best.vertices), run.meter.work
        found = attempt(dispatch.solve, problem, run._replace(seed=start), budget)
        work = run.meter.work - start
        self._note(found, goal.rounded.unit)
        if found.weight < found.upper_bound:
            return
        self._next_scout = math.inf
        if _falls_into_pieces(problem._replace(initial=found.vertices), found.engine, work, run):
            self._hand_over(found, work)

    def _hand_over(self, found: Outcome, work: int) -> None:
        """Lets the pieces take over, given an optimum of the rounded weights and the work of its proof."""
        problem, run = self._goal.problem, self._run
        if self._goal.rounded.unit > 1:
            found = made_exact(
                problem if problem.independent else complemented(problem, run)[0], found, work, run
            )
            self._note(found, 1)
        self._proof, self._proof_work = found, work

    def _tell_ties_apart(self) -> None:
        """Finds the exact optimum, which alone shows that the many ties of rounded weights are no heavier."""
        goal, run, start = self._goal, self._run, self._run.meter.work
        if goal.problem.adjacency.is_dense == goal.problem.independent:
            self._note(dispatch.solve(goal.problem._replace(initial=goal.best.vertices), run), 1)
        else:
            found = optimum(goal.rounded.problem._replace(initial=goal.best.vertices), run)
            self._hand_over(found, run.meter.work - start)

    def _note(self, found: Outcome, unit: int) -> None:
        goal, run, vertices = self._goal, self._run, found.vertices
        goal.upper_bound = min(goal.upper_bound, found.upper_bound * unit)
        goal.best = max(goal.best, goal.problem.solution(vertices), key=lambda solution: solution.weight)
        run.meter.check()
        while found.weight < found.upper_bound and (free := compatible(goal.problem, vertices)).any():
            vertices = np.sort(np.append(vertices, np.int32(free.argmax())))
        if goal.offer(vertices) and isinstance(goal, Heaviest) and run.has_heuristics:
            offer_neighbours(goal, vertices, run)


def _clique_search_leads(problem: Problem, run: Run) -> bool:
    """Whether most pairs conflict, or the clique search is the favourite, or no rival has a full share."""
    if problem.adjacency.is_dense == problem.independent:
        return True
    rival = 0.0
    for entrant in entrants_for(problem, run):
        if isinstance(entrant, Entrant):
            if entrant.is_favourite:
                return True
            if entrant.kind.name not in ("clique", "filtering"):  # Filtering's share is only a trial.
                rival = max(rival, entrant.share)
    return rival < 1


def _falls_into_pieces(problem: Problem, engine: str, work: int, run: Run) -> bool:
    """Whether `pieces` should list the solutions.

    With few conflicts it may, even after a proof by the clique search, which can owe most to the reductions.
    """
    graph = problem.adjacency
    if graph.n <= run.tuning.listed_alone or graph.is_dense == problem.independent:
        return False
    return engine == PackingEngine.name or not pieces.suits_clique_search(problem, work, run)
