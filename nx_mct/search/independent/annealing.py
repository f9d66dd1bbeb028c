"""Local search for an independent set: ever longer rounds of annealing, each merged into the best set."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import anneal, greedy
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.search.model import NO_VERTICES, Problem, Solution, where
from nx_mct.search.run import Run
from nx_mct.search.state import State, count_of
from nx_mct.tuning import Tuning

# Rounds double in length after this many, since crossover needs several sets of like quality.
_ROUNDS_PER_LENGTH = 10
_ROUND_WORK = 40_000  # The work that a round's Python costs.

_MOST_ROUNDS = 200  # their lengths stay within 64 bits


class Round(NamedTuple):
    number: int
    best: Vertices = NO_VERTICES
    step: int = 0
    loss: NDArray[np.int64] | None = None  # the set under way, which its task changes in place
    unit: float = 0.0  # temperatures are in multiples of this: the mean weight in the set at the start
    portion: float = 1.0


class AnnealingJob(NamedTuple):
    adjacency: Adjacency
    weights: Weights
    seed: int
    tuning: Tuning

    def root(self) -> Stack:
        return (Round(0),)

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        return stack, ()

    def bound(self, parts: Sequence[Round], floor: int, effort: int, give_up: float) -> int:
        return int(self.weights.sum())

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        (adjacency, weights, seed, tuning), ((number, vertices, step, loss, unit, _),) = self, stack
        work = 0
        if loss is None:
            loss, work = anneal.losses(adjacency, weights, vertices), adjacency.n + adjacency.m
            unit = int(weights[vertices].sum()) / len(vertices) if len(vertices) else int(weights.max())
        hot, cold = (unit * each for each in tuning.temperatures)
        steps = adjacency.n * (tuning.first_sweeps << min(number // _ROUNDS_PER_LENGTH, 24))
        seed = (seed * 1_000_003 + number) % 2**64
        step, spent = anneal.sweep(adjacency, weights, loss, step, steps, hot, cold, seed, budget)
        if step < steps:
            return Slice(None, 0, (Round(number, vertices, step, loss, unit),), work + spent, 0)
        chosen, merging = anneal.crossover(adjacency, weights, vertices, anneal.members(loss))
        greedy.extend(adjacency, np.flatnonzero(chosen == 0).astype(np.int32), chosen, math.inf)
        vertices, work = where(chosen), work + spent + merging + _ROUND_WORK
        further = Round(min(number + 1, _MOST_ROUNDS), vertices)
        return Slice(vertices, int(weights[vertices].sum()), (further,), work, 0)


class AnnealingEngine(Engine):
    name = "annealing"
    proves = False

    @classmethod
    def memory(cls, problem: Problem, run: Run) -> int:
        return 40 * problem.adjacency.n

    def _job(self) -> AnnealingJob:
        problem, run = self.problem, self.run
        return AnnealingJob(problem.adjacency, problem.all_weights(), run.seed, run.tuning)

    def start(self, best: Solution) -> Frontier:
        job = self._job()
        return Frontier(job, best, int(job.weights.sum()), 0, [job.root()])

    def with_best(self, stack: Stack, best: Solution) -> Stack:
        (part,) = stack
        own = self.problem.solution(part.best)
        return stack if own.weight >= best.weight else (part._replace(best=best.vertices),)

    def dump(self, frontier: Frontier) -> State:
        return {"round": frontier.parts()[0].number}

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        return self._job(), [(Round(count_of(state, "round", _MOST_ROUNDS)),)]
