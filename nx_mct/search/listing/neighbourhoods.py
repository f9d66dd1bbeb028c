"""Lists the maximal cliques that reach a floor: by pivoting, with the clique search as its bound.

The clique search is only ever asked whether some candidates hold a clique that is heavy enough. So it may use
any rule that keeps one optimum, and still no clique is lost.
"""

from typing import TYPE_CHECKING

import numpy as np

from nx_mct._native.ranking import Ranking, in_order, ranked
from nx_mct.adjacency import WEIGHT_LIMIT, Vertices, Weights
from nx_mct.search import kernels
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.prepare import prepare
from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.job import Slice, Stack
from nx_mct.search.listing.batches import Batches, Floor
from nx_mct.search.listing.sweeps import SweepJob, sweep
from nx_mct.search.model import NO_VERTICES, Problem, Solution
from nx_mct.search.run import Run
from nx_mct.search.transforms.simple import complemented

if TYPE_CHECKING:
    from nx_mct._native.maximal import Enumerator

# A batch has at most this many entries per vertex of the graph, so that a small graph's iterator is small.
_ROOM_PER_VERTEX = 256


def batches(problem: Problem, floor: Floor, run: Run, *, is_rising: bool = False) -> Batches:
    """Yields each solution once. Some may fall short of a floor that has risen since their search began.

    If the floor `is_rising` with the results, the small neighbourhoods of the core come first, to raise it.
    For independent sets, the complement is built.
    """
    if problem.independent:
        problem = complemented(problem, run)[0]
    adjacency, weights, tuning, deadline = problem.adjacency, problem.weights, run.tuning, run.meter.deadline
    if floor() > (adjacency.n if weights is None else weights.sum()):
        return
    # A vertex that extends a wanted clique is in one too, so maximality survives dropping the others.
    if adjacency.n <= tuning.listed_alone or (floor() <= tuning.low_floor and not is_rising):
        heaviest = 1 if weights is None else int(weights.max())
        instance, ranking = None, ranked(adjacency, (floor() - 1) // heaviest, deadline)
    else:
        unaided = run._replace(tuning=tuning._replace(first_bound=False))
        instance = prepare(problem, unaided, Solution(NO_VERTICES, floor() - 1))[0]
        if instance is None:
            return
        ranking = in_order(adjacency, np.ascontiguousarray(instance.names), deadline)
    room = min(tuning.rising_room if is_rising else tuning.batch_room, _ROOM_PER_VERTEX * adjacency.n)
    roots = range(len(ranking.vertices))
    roots = roots if is_rising else roots[::-1]
    if adjacency.n > tuning.listed_alone:
        job = SweepJob(lambda: _Lister(ranking, weights, instance, room, run), _Lister.advance)
        yield from sweep(job, roots, ranking.ahead, floor, run, in_order=not is_rising)
        return
    # The start of a sweep would often cost more than a small graph's whole search.
    enumerator = _Lister(ranking, weights, None, room, run).enumerator
    enumerator.begin(roots)
    while not enumerator.is_finished:
        run.meter.check()
        batch, work = enumerator.advance(min(floor(), WEIGHT_LIMIT), tuning.most_budget, room)
        run.meter.work += work
        yield batch


class _Lister:
    """A compiled enumerator, whose questions the clique search of `instance` answers."""

    def __init__(
        self, ranking: Ranking, weights: Weights | None, instance: Instance | None, room: int, run: Run
    ) -> None:
        kind: type[Enumerator] = kernels.load("maximal", run.kernel).Enumerator
        self.enumerator = kind(ranking, weights, instance is not None, run.tuning)
        self._instance, self._room, self._tuning = instance, room, run.tuning
        self._inquiry: Stack = ()  # The clique search has these parts left before it can answer.
        self._spent = 0  # The clique search has done this much work since it last found a clique.
        self.begin, self.give_up_roots = self.enumerator.begin, self.enumerator.give_up_roots

    @property
    def is_finished(self) -> bool:
        return self.enumerator.is_finished

    def advance(self, best: int, budget: int) -> tuple[Vertices, int, int]:
        enumerator, found = self.enumerator, []
        work = branches = filled = 0
        while work < budget and filled < self._room and not enumerator.is_finished:
            if self._inquiry:
                result = self._ask(best)
                work, branches = work + result.work, branches + result.branches
                if not self._inquiry:
                    work += enumerator.answer(result.vertices is not None)
                continue
            batch, spent = enumerator.advance(min(best + 1, WEIGHT_LIMIT), budget - work, self._room - filled)
            work, filled = work + spent, filled + len(batch)
            if len(batch):
                found.append(batch)
            if question := enumerator.question():
                clique, candidates = question
                self._inquiry = (Subproblem(clique, candidates, None, 1.0),)
        return found[0] if len(found) == 1 else np.concatenate([NO_VERTICES, *found]), work, branches

    def _ask(self, best: int) -> Slice:
        """Runs the clique search for one step. Steps start small, since a find does not stop it."""
        assert self._instance is not None
        step = min(self._tuning.first_asking + self._spent, self._tuning.most_budget)
        result = self._instance.search(self._inquiry, best, step)
        is_open = result.vertices is None
        self._inquiry, self._spent = (result.unfinished, self._spent + result.work) if is_open else ((), 0)
        return result
