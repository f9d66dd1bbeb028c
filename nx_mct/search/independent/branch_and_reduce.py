"""The engine for sparse conflict graphs: kernelise, then branch and reduce."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from nx_mct._native.blow_up import Kerneliser
from nx_mct._native.branching import Solver
from nx_mct.adjacency import Adjacency, Weights
from nx_mct.search.checks import Cursor, require
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.independent import path
from nx_mct.search.independent.kernelisation import Kernel, kerneliser_for, unreduced
from nx_mct.search.independent.path import Path
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.search.model import NO_VERTICES, Problem, Solution
from nx_mct.search.run import Run, State
from nx_mct.tuning import Tuning

_NO_BLOW_UP = -1
_WORK_A_SLICE = 20_000  # in Python


def _solver_bytes(graph: Adjacency) -> int:
    return 1000 + 180 * graph.n + 25 * graph.m


class BranchingJob:
    """Searches a kernel, and answers in the vertices and `weights` of the original."""

    def __init__(self, kernel: Kernel, weights: Weights, attempts: int, tuning: Tuning) -> None:
        self.kernel, self.weights, self.tuning = kernel, weights, tuning
        self.attempts = attempts  # of blow-up, which made the kernel
        self._idle: list[Solver] = []
        # Each solver has its own copy of the graph, so on a huge one the threads take turns.
        self._turns = threading.Semaphore(1 + tuning.memory_for_copies // _solver_bytes(kernel.adjacency))

    def __reduce__(self) -> tuple[Any, ...]:
        return BranchingJob, (self.kernel, self.weights, self.attempts, self.tuning)

    @contextmanager
    def solver(self, deadline: float = math.inf) -> Iterator[Solver]:
        """One that no other thread is using. If an exception leaves it halfway, it is not used again."""
        with self._turns:
            try:
                solver = self._idle.pop()
            except IndexError:
                solver = Solver(self.kernel.adjacency, self.kernel.weights, self.tuning, deadline)
            solver.stop_at(deadline)
            yield solver
            self._idle.append(solver)

    def root(self) -> Stack:
        return (path.ROOT,)

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        with self.solver() as solver:
            if not solver.go_to(*stack[-1]):
                raise RuntimeError(
                    "a part of the search does not fit its graph: is every worker one release?"
                )
            vertices, has_more, work, branches = solver.search(best - self.kernel.gain, budget)
            unfinished = (*stack[:-1], Path(*solver.position())) if has_more else stack[:-1]
        if vertices is not None:
            vertices = self.kernel.lift(vertices)
            best = int(self.weights[vertices].sum())
        return Slice(vertices, best, unfinished, work + _WORK_A_SLICE, branches)

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        halves = stack[-1].split(pieces)
        return (stack, ()) if halves is None else (halves[:1], (*stack[:-1], halves[1]))

    def bound(self, parts: Sequence[Path], floor: int, effort: int, give_up: float) -> int:
        return max([floor, *(self.kernel.gain + part.bound() for part in parts)])


class BranchAndReduce(Engine):
    """For independent sets. Blow-up goes on beside the search, which a much smaller kernel restarts."""

    name = "branch-and-reduce"
    _kerneliser: Kerneliser | None = None  # while it has more to try
    _searched = 0  # the frontier's work when blow-up last had a turn
    _size_to_beat = 0.0

    @classmethod
    def memory(cls, problem: Problem, run: Run) -> int:
        """The kerneliser and a solver, and as much again for the kernel that replaces the solver's."""
        return 3 * _solver_bytes(problem.adjacency)

    def start(self, best: Solution) -> Frontier | Solution:
        problem, tuning = self.problem, self.run.tuning
        weights, before = problem.all_weights(), self.run.meter.work
        kerneliser, has_more = kerneliser_for(problem.adjacency, weights, self.run)
        self._kerneliser = kerneliser if has_more else None
        self._size_to_beat = tuning.blow_up_gain * kerneliser.n_before_blow_up
        job = self._job(kerneliser if kerneliser.n <= self._size_to_beat else None)
        if not job.kernel.adjacency.n:
            return problem.solution(job.kernel.lift(NO_VERTICES))
        bound = max(self._root_bound(job), best.weight)
        self._searched = self.run.meter.work - before
        return Frontier(job, best, bound, best.weight, [job.root()], work=self._searched)

    def _job(self, kerneliser: Kerneliser | None) -> BranchingJob:
        weights, tuning = self.problem.all_weights(), self.run.tuning
        if kerneliser is None:
            return BranchingJob(unreduced(self.problem.adjacency, weights), weights, _NO_BLOW_UP, tuning)
        self._size_to_beat = tuning.blow_up_gain * kerneliser.n
        return BranchingJob(Kernel(*kerneliser.kernel()), weights, kerneliser.attempts, tuning)

    def _root_bound(self, job: BranchingJob) -> int:
        with job.solver(self.run.meter.deadline) as solver:
            bound = job.kernel.gain + solver.bound()
            self.run.meter.work += solver.work
        return bound

    def is_review_due(self, frontier: Frontier) -> bool:
        return self._kerneliser is not None and frontier.work > self._searched

    def review(self, frontier: Frontier) -> tuple[Job, Stack] | None:
        """Gives blow-up as much work as the search has had since its last turn, up to that of one task."""
        kerneliser, self._kerneliser, meter = self._kerneliser, None, self.run.meter
        assert kerneliser is not None
        before = kerneliser.work
        if kerneliser.advance(
            min(frontier.work - self._searched, self.run.tuning.most_budget), 0, meter.deadline
        ):
            self._kerneliser = kerneliser
        meter.work += kerneliser.work - before
        frontier.work += kerneliser.work - before
        self._searched = frontier.work
        if kerneliser.n > self._size_to_beat:
            return None
        job = self._job(kerneliser)
        frontier.upper_bound = max(min(frontier.upper_bound, self._root_bound(job)), frontier.best.weight)
        return job, job.root()

    def dump(self, frontier: Frontier) -> State:
        job, paths = frontier.job, frontier.parts()
        assert isinstance(job, BranchingJob)
        head = np.array([job.attempts, job.kernel.digest()], np.int32)
        return State(
            unfinished=np.concatenate([head, path.pack(paths)]), shares=[each.share for each in paths]
        )

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        """Makes the kernel again and follows each path. If other rules made them, the search starts over."""
        problem, meter, tuning = self.problem, self.run.meter, self.run.tuning
        cursor = Cursor(state.unfinished)
        attempts, digest = cursor.take(2).tolist()
        paths = path.unpack(cursor)
        cursor.close()
        require(paths, "an unfinished search has no work")
        self._kerneliser = Kerneliser(problem.adjacency, problem.all_weights(), tuning, meter.deadline)
        self._kerneliser.advance(2**61, 0, meter.deadline, attempts)
        self._size_to_beat = tuning.blow_up_gain * self._kerneliser.n
        job = self._job(None if attempts == _NO_BLOW_UP else self._kerneliser)
        fits = job.kernel.digest() == digest
        with job.solver(meter.deadline) as solver:
            for each in paths:
                meter.check(work=False)
                fits = fits and solver.go_to(*each)
        return job, [(each,) for each in paths] if fits else [job.root()]
