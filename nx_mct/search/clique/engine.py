"""The tuned search for a maximum clique: how it starts, and how much goes to local search."""

import math

from nx_mct.search.clique import stored, structure
from nx_mct.search.clique.forecast import Forecast
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.job import CliqueJob, Walk
from nx_mct.search.clique.prepare import prepare
from nx_mct.search.clique.review import Reviewer
from nx_mct.search.clique.subproblem import Sweep, is_orbit
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.job import Job, Stack
from nx_mct.search.model import Problem, Solution
from nx_mct.search.run import Run
from nx_mct.search.state import MOST_WORK, State, count_of

# In colour order a better clique often ends the search, so local search gets this times the root of the work.
_WALKS_IN_COLOUR_ORDER = 10_000


class CliqueEngine(Engine):
    name = "clique"
    independent = False
    takes_subproblems = True
    _reviewer: Reviewer | None = None
    _forecast: Forecast | None = None
    _local_search_work: int | None = None
    _vertices_per_orbit = 1.0

    @classmethod
    def subproblems_of(cls, state: State, problem: Problem, run: Run) -> State | None:
        return None if "sweeps" in state else super().subproblems_of(state, problem, run)

    def start(self, best: Solution) -> Frontier | Solution | None:
        run = self.run
        instance, best = prepare(self.problem, run, best)
        if instance is None:
            return best
        job, bound = CliqueJob(instance), instance.colour_bound()
        if run.has_heuristics and bound > best.weight:
            budget = min(len(instance.names) ** 2 // 2, run.tuning.first_local_search)
            found = job.run((Walk(0, run.seed, bound),), best.weight, budget)
            if found.vertices is not None and found.weight > best.weight:
                best = Solution(found.vertices, found.weight)
        return Frontier(job, best, max(bound, best.weight), best.weight, [job.root()])

    def dump(self, frontier: Frontier) -> State:
        state = stored.dump(_instance(frontier), frontier.stacks(), frontier.upper_bound)
        return state | {"reviewed": self._reviewer.reviewed if self._reviewer else 0}

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        instance, stacks = stored.load(state, self.problem, self.run)
        if "reviewed" in state:
            self._reviewer = Reviewer(instance, count_of(state, "reviewed", MOST_WORK), self.run)
        return CliqueJob(instance), stacks

    def local_search(self, frontier: Frontier, seed: int, budget: int, target: int) -> Stack:
        allowance = _allowance(_instance(frontier), frontier.work) if self.run.has_heuristics else 0
        if self._local_search_work is None:  # a resumed search has had the local search that was due
            self._local_search_work = allowance
        if self._local_search_work + budget // 2 > allowance:
            return ()
        self._local_search_work += budget
        part = frontier.waiting[-1][-1]  # in a sparse instance, go where the search is
        around = part.first if isinstance(part, Sweep) else int(part.clique[0]) if len(part.clique) else 0
        return (Walk(around, seed, target),)

    def is_prompt(self, frontier: Frontier) -> bool:
        return True

    def fraction_done(self, frontier: Frontier) -> float:
        if frontier.finished or _instance(frontier).rows is None:
            return frontier.fraction_done()
        if self._forecast is None or self._forecast.job is not frontier.job:
            assert isinstance(frontier.job, CliqueJob)
            self._forecast = Forecast(frontier.job)
        return self._forecast.fraction_done(frontier)

    def is_review_due(self, frontier: Frontier) -> bool:
        # A search that has come from elsewhere may have stopped just before a review.
        self._reviewer = self._reviewer or Reviewer(_instance(frontier), frontier.work // 2, self.run)
        return self._reviewer.is_due(frontier.work)

    def review(self, frontier: Frontier) -> tuple[Job, Stack] | None:
        assert self._reviewer is not None
        plan = self._reviewer.review(frontier)
        if plan and is_orbit(plan[1][0]):
            self._vertices_per_orbit = len(_instance(frontier).names) / len(plan[1])
        return plan

    def advantage(self, frontier: Frontier) -> float:
        most, until = self.run.tuning.orbit_advantage
        return min(self._vertices_per_orbit, most) if frontier.work < until else 1.0


class ColourOrderEngine(CliqueEngine):
    """A second search of a weighted graph, in colour order, which joins if samples show it far cheaper.

    Samples can mislead, so the first search goes on beside it.
    """

    variant = " in colour order"
    takes_subproblems = False

    def start(self, best: Solution) -> Frontier | None:
        instance, best = prepare(self.problem, self.run, best)
        if instance is None or not structure.may_have_structure(instance):
            return None
        reordered = structure.cheaper_order(instance, best.weight, self.work_of_race, self.run.seed)
        if reordered is instance:
            return None
        job = CliqueJob(reordered)
        return Frontier(job, best, max(reordered.colour_bound(), best.weight), 0, [job.root()])


def _instance(frontier: Frontier) -> Instance:
    assert isinstance(frontier.job, CliqueJob)
    return frontier.job.instance


def _allowance(instance: Instance, work: int) -> int:
    """The work due to local search: a third at first, and a small part of a long search."""
    tuning, root = instance.tuning, math.isqrt(work)
    if instance.inherit and not instance.resort and not instance.weighted:
        early = min(work // 2, _WALKS_IN_COLOUR_ORDER * root)
    else:
        early = min(work // 3, int(tuning.walks_by_density * max(instance.density, 0.2) * root))
    return early + work // tuning.search_to_walk
