"""The engine for sparse conflict graphs: reduce as far as pays, then branch and reduce."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from nx_mct._native.blow_up import BlowUp
from nx_mct._native.branching import Solver
from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Weights
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.independent.path import Path, dump_paths, load_paths
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.search.model import NO_VERTICES, Problem, Solution, where
from nx_mct.search.reduction import Reduction
from nx_mct.search.run import Run
from nx_mct.search.state import State, Subproblems, dump_reduction, load_reduction, require, value_of
from nx_mct.tuning import Tuning

# The copies of the graph that further threads branch on may take this many bytes.
_MEMORY_FOR_COPIES = 250_000_000

_WORK_PER_SLICE = 20_000  # in Python


def _solver_bytes(graph: Adjacency) -> int:
    return 1000 + 180 * graph.n + 25 * graph.m


class BranchingJob:
    """Searches a reduced graph, and answers in the vertices and `weights` of the original."""

    def __init__(self, reduction: Reduction, weights: Weights, keeps_journal: bool, tuning: Tuning) -> None:
        self.reduction, self.weights, self.tuning = reduction, weights, tuning
        self.keeps_journal = keeps_journal  # so that its paths can go into a checkpoint
        self._idle: list[Solver] = []
        # Each solver has its own copy of the graph, so on a huge one the threads take turns.
        self._turns = threading.Semaphore(1 + _MEMORY_FOR_COPIES // _solver_bytes(reduction.adjacency))

    def __reduce__(self) -> tuple[Any, ...]:
        return BranchingJob, (self.reduction, self.weights, self.keeps_journal, self.tuning)

    @contextmanager
    def solver(self, deadline: float = math.inf) -> Iterator[Solver]:
        """A solver that no other thread is using. If an exception leaves it halfway, it is not used again."""
        with self._turns:
            try:
                solver = self._idle.pop()
            except IndexError:
                solver = Solver(*self.reduction[:2], self.tuning, deadline, self.keeps_journal)
            solver.stop_at(deadline)
            yield solver
            self._idle.append(solver)

    def root(self) -> Stack:
        return (Path.root(),)

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        with self.solver() as solver:
            if not solver.go_to(*stack[-1]):
                raise RuntimeError(
                    "a part of the search does not fit its graph: is every worker one release?"
                )
            vertices, has_more, work, branches = solver.search(best - self.reduction.gain, budget)
            unfinished = (*stack[:-1], Path(*solver.position())) if has_more else stack[:-1]
        if vertices is not None:
            vertices = self.reduction.lift(vertices)
            best = int(self.weights[vertices].sum())
        return Slice(vertices, best, unfinished, work + _WORK_PER_SLICE, branches)

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        halves = stack[-1].split(pieces)
        return (stack, ()) if halves is None else (halves[:1], (*stack[:-1], halves[1]))

    def bound(self, parts: Sequence[Path], floor: int, effort: int, give_up: float) -> int:
        return max([floor, *(self.reduction.gain + part.bound() for part in parts)])


def _reduction_in(state: State, problem: Problem, run: Run) -> Reduction:
    if "reduction" not in state:
        return Reduction.none(problem.adjacency, problem.all_weights())
    return load_reduction(state["reduction"], problem.adjacency.n, run.meter.deadline)


class BranchAndReduce(Engine):
    """Blow-up goes on beside the search, which a much smaller graph restarts."""

    name = "branch-and-reduce"
    takes_subproblems = True
    _blow_up: BlowUp | None = None  # None once blow-up has nothing more to try
    _blown_up: Reduction  # the graph that blow-up began with
    _searched = math.inf  # the frontier's work when blow-up last had a turn, or when the search was resumed
    _size_to_beat = 0.0

    @classmethod
    def memory(cls, problem: Problem, run: Run) -> int:
        """Blow-up's graph and a solver's, and as much again for the graph that replaces the solver's."""
        return 3 * _solver_bytes(problem.adjacency)

    @classmethod
    def subproblems_of(cls, state: State, problem: Problem, run: Run) -> State:
        """A node may have vertices that structions made. Its subproblem allows all that they stand for."""
        reduction, paths = _reduction_in(state, problem, run), load_paths(state)
        solver = Solver(*reduction[:2], run.tuning, run.meter.deadline, True)
        nodes, allowed = [node for path in paths for node in path.open_nodes()], []
        for node in nodes:
            require(solver.go_to(*node), "a path does not fit its graph")
            allowed.append(where(reduction.lift_states(solver.states())))
        bounds = [min(reduction.gain + node.bound(), WEIGHT_LIMIT) for node in nodes]
        portions = [node.portion for node in nodes]
        return Subproblems([NO_VERTICES] * len(nodes), allowed, bounds, portions).dump()

    def start(self, best: Solution) -> Frontier | Solution:
        problem, meter, tuning = self.problem, self.run.meter, self.run.tuning
        before, unreduced = meter.work, Reduction.none(problem.adjacency, problem.all_weights())
        blow_up = self._begin_blow_up(unreduced)
        if not blow_up.advance(tuning.blow_up_credit * blow_up.n, tuning.blow_up_reward, meter.deadline):
            self._blow_up = None
        meter.work += blow_up.work
        job = self._job(self._reduction_by(blow_up) if blow_up.n <= self._size_to_beat else unreduced)
        if not job.reduction.adjacency.n:
            return problem.solution(job.reduction.lift(NO_VERTICES))
        bound = max(self._root_bound(job), best.weight)
        return Frontier(job, best, bound, best.weight, [job.root()], work=meter.work - before)

    def _begin_blow_up(self, reduction: Reduction) -> BlowUp:
        blow_up = BlowUp(*reduction[:2], self.run.tuning, self.run.meter.deadline)
        self._blow_up, self._blown_up = blow_up, reduction
        self._size_to_beat = self.run.tuning.blow_up_gain * blow_up.n
        return blow_up

    def _reduction_by(self, blow_up: BlowUp) -> Reduction:
        self._size_to_beat = self.run.tuning.blow_up_gain * blow_up.n
        return self._blown_up.then(Reduction(*blow_up.reduction()))

    def _job(self, reduction: Reduction) -> BranchingJob:
        return BranchingJob(
            reduction, self.problem.all_weights(), self.run.store is not None, self.run.tuning
        )

    def _root_bound(self, job: BranchingJob) -> int:
        with job.solver(self.run.meter.deadline) as solver:
            solver.go_to(*Path.root())
            bound = job.reduction.gain + solver.bound()
            self.run.meter.work += solver.work
        return bound

    def is_review_due(self, frontier: Frontier) -> bool:
        self._searched = min(self._searched, frontier.work)
        return self._blow_up is not None and frontier.work > self._searched

    def review(self, frontier: Frontier) -> tuple[Job, Stack] | None:
        """Gives blow-up as much work as the search has had since its last turn, up to that of one task."""
        blow_up, self._blow_up, meter = self._blow_up, None, self.run.meter
        assert blow_up is not None
        before, credit = (
            blow_up.work,
            int(min(frontier.work - self._searched, self.run.tuning.most_budget)),
        )
        if blow_up.advance(credit, 0, meter.deadline):
            self._blow_up = blow_up
        meter.work += blow_up.work - before
        frontier.work += blow_up.work - before
        self._searched = frontier.work
        if blow_up.n > self._size_to_beat:
            return None
        job = self._job(self._reduction_by(blow_up))
        frontier.upper_bound = max(min(frontier.upper_bound, self._root_bound(job)), frontier.best.weight)
        return job, job.root()

    def dump(self, frontier: Frontier) -> State:
        assert isinstance(frontier.job, BranchingJob)
        reduction = frontier.job.reduction
        state = {"may_shrink": self._blow_up is not None} | dump_paths(frontier.parts())
        if reduction.adjacency is not self.problem.adjacency:
            state["reduction"] = dump_reduction(reduction)
        return state

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        graph, meter = self.problem.adjacency, self.run.meter
        job = self._job(_reduction_in(state, self.problem, self.run))
        if "subproblems" in state:
            given = Subproblems.load(state, graph.n)
            paths = [
                Path.root(where(~given.members(i, graph.n)), bound) for i, bound in enumerate(given.bounds)
            ]
            return job, [(path,) for path in paths]
        paths = load_paths(state)
        with job.solver(meter.deadline) as solver:
            for path in paths:
                meter.check(work=False)
                require(solver.go_to(*path), "a path does not fit its graph")
        if value_of(state, "may_shrink", bool):
            self._begin_blow_up(job.reduction)
        return job, [(path,) for path in paths]
