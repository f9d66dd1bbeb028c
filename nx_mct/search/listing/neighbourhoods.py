"""Lists the maximal cliques that reach a floor: by pivoting, with the clique search as its bound.

The clique search is only ever asked whether some candidates hold a clique that is heavy enough. So it may use
any rule that keeps one optimum, and still no clique is lost.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from nx_mct._native.ranking import Ranking, in_order, ranked
from nx_mct.adjacency import WEIGHT_LIMIT, Weights
from nx_mct.search import kernels
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.prepare import prepare
from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.job import Slice, Stack
from nx_mct.search.listing.batches import Batches, Floor
from nx_mct.search.listing.sweeps import Span, rest_of, sweep
from nx_mct.search.model import NO_VERTICES, Problem, Solution
from nx_mct.search.run import Meter, Run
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
        problem, _ = complemented(problem, run)
    adjacency, weights, tuning, deadline = problem.adjacency, problem.weights, run.tuning, run.meter.deadline
    if floor() > (adjacency.n if weights is None else weights.sum()):
        return
    # A vertex that extends a wanted clique is in one too, so maximality survives dropping the others.
    if adjacency.n <= tuning.listed_alone or (floor() <= tuning.low_floor and not is_rising):
        heaviest = 1 if weights is None else int(weights.max())
        instance, ranking = None, ranked(adjacency, (floor() - 1) // heaviest, deadline)
    else:
        unaided = run._replace(tuning=tuning._replace(first_bound=False))
        instance, _ = prepare(problem, unaided, Solution(NO_VERTICES, floor() - 1))
        if instance is None:
            return
        ranking = in_order(adjacency, np.ascontiguousarray(instance.names), deadline)
    room = min(tuning.rising_room if is_rising else tuning.batch_room, _ROOM_PER_VERTEX * adjacency.n)
    job = _Job(ranking, weights, instance, room, run)
    roots = range(len(ranking.vertices))
    roots = roots if is_rising else roots[::-1]
    if adjacency.n <= tuning.listed_alone:
        yield from job.alone(roots, floor, run.meter)
    else:
        yield from sweep(job, roots, ranking.ahead, floor, run, in_order=not is_rising)


@dataclass(slots=True)
class _Live:
    enumerator: "Enumerator"
    inquiry: Stack = ()  # The clique search has these parts left before it can answer the enumerator.
    spent: int = 0  # The clique search has done this much work since it last found a clique.


class _Job:
    def __init__(
        self, ranking: Ranking, weights: Weights | None, instance: Instance | None, room: int, run: Run
    ) -> None:
        self._ranking, self._weights, self._instance, self._room = ranking, weights, instance, room
        self._tuning, self._kernel = run.tuning, run.kernel
        self._idle: list[_Live] = []

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        span: Span = stack[0]
        live = span.live or self._begin(span.roots)
        enumerator, found = live.enumerator, []
        work = branches = filled = 0
        while work < budget and filled < self._room and not enumerator.is_finished:
            if live.inquiry:
                result = self._ask(live, best)
                work, branches = work + result.work, branches + result.branches
                if not live.inquiry:
                    work += enumerator.answer(result.vertices is not None)
                continue
            batch, spent = enumerator.advance(min(best + 1, WEIGHT_LIMIT), budget - work, self._room - filled)
            work, filled = work + spent, filled + len(batch)
            if len(batch):
                found.append(batch)
            if question := enumerator.question():
                clique, candidates = question
                live.inquiry = (Subproblem(clique, candidates, None, 1.0),)
        left, is_finished = enumerator.give_up_roots(), enumerator.is_finished
        if is_finished:
            self._idle.append(live)
        rest = rest_of(span.roots, left, None if is_finished else live)
        batch = found[0] if len(found) == 1 else np.concatenate([NO_VERTICES, *found])
        return Slice(batch, best, rest, work, branches)

    def alone(self, roots: range, floor: Floor, meter: Meter) -> Batches:
        """Lists a small graph with no sweep, whose start would often cost more than the whole search."""
        enumerator = self._begin(roots).enumerator
        while not enumerator.is_finished:
            meter.check()
            batch, work = enumerator.advance(min(floor(), WEIGHT_LIMIT), self._tuning.most_budget, self._room)
            meter.work += work
            yield batch

    def _begin(self, roots: range) -> _Live:
        try:
            live = self._idle.pop()
        except IndexError:
            kind: type[Enumerator] = kernels.load("maximal", self._kernel).Enumerator
            live = _Live(kind(self._ranking, self._weights, self._instance is not None, self._tuning))
        live.enumerator.begin(roots)
        return live

    def _ask(self, live: _Live, best: int) -> Slice:
        """Runs the clique search for one step. Steps start small, since a find does not stop it."""
        assert self._instance is not None
        step = min(self._tuning.first_asking + live.spent, self._tuning.most_budget)
        result = self._instance.search(live.inquiry, best, step)
        is_open = result.vertices is None
        live.inquiry, live.spent = (result.unfinished, live.spent + result.work) if is_open else ((), 0)
        return result
