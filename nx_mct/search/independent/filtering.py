"""An engine for constraint problems: unweighted graphs whose best set meets nearly each of a few cliques."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nx_mct._native import bit_matrix, subgraph
from nx_mct.adjacency import Adjacency, Bits, Vertices, distinct
from nx_mct.search import kernels
from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.search.model import NO_VERTICES, Problem, Solution
from nx_mct.search.run import Run
from nx_mct.search.state import State, Subproblems, check_vertices, require

if TYPE_CHECKING:
    from nx_mct._native.filtering import Filtering

# Filtering takes graphs of up to this many vertices, since a node reads whole rows.
_FILTERING_VERTICES = 4096
# Classes of up to this many vertices are revised. Hardly any vertex conflicts with all of a larger one.
_LARGEST_REVISED = 4


def _classes(graph: Adjacency, run: Run) -> tuple[Vertices, Vertices]:
    """A partition into cliques, in compressed rows."""
    bits, grow = (
        bit_matrix.bits_of(graph, run.meter.deadline),
        kernels.load("filtering", run.kernel).grown_classes,
    )

    def classes() -> tuple[Vertices, Vertices]:
        starts, members = (array.tolist() for array in grow(bits, zip(range(graph.n))))
        # The larger classes take back the vertices that a false start took from them.
        seeds = sorted((members[first:stop] for first, stop in pairwise(starts)), key=len, reverse=True)
        found: tuple[Vertices, Vertices] = grow(bits, seeds)
        return found

    return graph.keep("classes", classes)


def _constrainedness(graph: Adjacency, run: Run) -> float:
    """Near 1, chance alone would about allow a set that meets every class, as in a hard puzzle."""

    def measure() -> float:
        sizes = np.diff(_classes(graph, run)[0])
        conflicts = (graph.m - int(sizes @ (sizes - 1)) // 2) * (len(sizes) / graph.n) ** 2
        return float(conflicts / (np.log(sizes).sum() + 1))

    return graph.keep("constrainedness", measure)


class FilteringJob(NamedTuple):
    """Its parts are in the graph's own numbers, so they do not depend on the classes."""

    rows: Bits  # the conflicts, with the vertices in the order of `members`
    starts: Vertices
    members: Vertices
    places: Vertices  # the inverse of `members`
    largest_revised: int

    def root(self) -> Stack:
        return (Subproblem(NO_VERTICES, self.members, None, 1.0),)

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        return (stack[1:], stack[:1]) if len(stack) > 1 else (stack, ())

    def bound(self, parts: Sequence[Subproblem], floor: int, effort: int, give_up: float) -> int:
        class_of = np.arange(len(self.starts) - 1, dtype=np.int32).repeat(np.diff(self.starts))[self.places]
        for part in parts:
            floor = max(floor, len(part.clique) + len(distinct(class_of[part.candidates])))
        return floor

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        kind = kernels.load("filtering", kernels.chosen()).Filtering
        solver: Filtering = kind(self.rows, self.starts, self.largest_revised)
        members, places, parts, vertices = self.members, self.places, list(stack), None
        while parts and solver.work < budget:
            chosen, candidates, _, portion = parts.pop()
            found, left = solver.search(places[chosen], places[candidates], portion, best, budget)
            parts += [Subproblem(members[some], members[rest], None, portion) for some, rest, portion in left]
            if found is not None:
                vertices, best = np.sort(members[found]), len(found)
        return Slice(vertices, best, tuple(parts), solver.work, solver.branches)


class FilteringEngine(Engine):
    name = "filtering"
    knows_its_progress = True
    takes_subproblems = True

    @classmethod
    def can_run(cls, problem: Problem, run: Run) -> bool:
        return problem.weights is None

    @classmethod
    def may_win(cls, problem: Problem, run: Run) -> bool:
        graph, (least, most) = problem.adjacency, run.tuning.constrainedness
        if graph.n > _FILTERING_VERTICES:
            return False
        classes = len(_classes(graph, run)[0]) - 1
        return graph.n >= run.tuning.least_class * classes and least <= _constrainedness(graph, run) <= most

    def advantage(self, frontier: Frontier) -> float:
        """Where chance would allow no such set, one is likely planted, and the clique search finds that."""
        above, factor, until = self.run.tuning.overconstrained
        is_young = frontier.work < until
        return factor if is_young and _constrainedness(self.problem.adjacency, self.run) > above else 1.0

    def _job(self) -> FilteringJob:
        graph, deadline = self.problem.adjacency, self.run.meter.deadline
        starts, members = _classes(graph, self.run)
        bits = bit_matrix.gathered(bit_matrix.bits_of(graph, deadline), members, deadline)
        used = (graph.n + 63) // 64
        rows = np.zeros((graph.n, used + -used % 4), np.uint64)
        rows[:, :used] = bits[:, :used]
        places = np.argsort(members).astype(np.int32)
        return FilteringJob(rows, starts, members, places, _LARGEST_REVISED)

    def start(self, best: Solution) -> Frontier:
        job = self._job()
        return Frontier(job, best, max(len(job.starts) - 1, best.weight), best.weight, [job.root()])

    def dump(self, frontier: Frontier) -> State:
        taken, allowed, _, portions = zip(*frontier.parts(), strict=True)
        return Subproblems(taken, allowed, [frontier.upper_bound] * len(portions), portions).dump()

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        graph, job, stacks = self.problem.adjacency, self._job(), list[Stack]()
        for taken, allowed, _, portion in zip(*Subproblems.load(state, graph.n), strict=True):
            self.run.meter.check(work=False)
            check_vertices(np.concatenate([taken, allowed]), graph.n)
            excluded = np.bitwise_or.reduce(job.rows[job.places[taken]]).astype("<u8").view(np.uint8)
            is_compatible = not np.unpackbits(excluded, bitorder="little")[job.places[allowed]].any()
            require(is_compatible and not subgraph.faulty_pair(graph, taken, True), "a part has conflicts")
            stacks.append((Subproblem(taken, allowed, None, portion),))
        require(stacks, "an unfinished search has no work")
        return job, stacks
