"""Reliability branching: try a vertex both ways until its record predicts what branching on it gains."""

from typing import NamedTuple

import numpy as np

from nx_mct._native import domains
from nx_mct.adjacency import Vertices
from nx_mct.search.model import Mask, where
from nx_mct.search.packing.effort import Steps
from nx_mct.search.packing.node import FREE, OUT, Step
from nx_mct.search.packing.relaxation import WHOLE, Optimum, Relaxation
from nx_mct.search.packing.rows import Values

_SEARCH_TO_TRIALS = 2  # All the work is at least this many times that of trying branches.
_BRANCHING_TRIALS = 8  # A node considers this many vertices to branch on.
_TRIAL_ITERATIONS = 30  # This many iterations of the simplex are enough to rank the vertices.


class Branch(NamedTuple):
    states: Mask
    bound: int
    step: Step


class PseudoCosts:
    """How far the bound has fallen when a vertex was left out, and when it was taken."""

    def __init__(self, n: int, record: Values | None = None) -> None:
        self.record = np.zeros(4 * n) if record is None else record.copy()
        self._losses, self._counts = self.record.reshape(2, 2, n)
        self._trial_work = 0

    def learn(self, step: Step, value: float) -> None:
        self._losses[int(step.is_taken), step.vertex] += max(step.value - value, 0) / step.distance
        self._counts[int(step.is_taken), step.vertex] += 1

    def branches(
        self, program: Relaxation, optimum: Optimum, states: Mask, target: int
    ) -> Steps[list[Branch]]:
        """Children that share out the node's sets that beat the `target`. The more promising is last."""
        effort, tuning = program.effort, program.effort.tuning
        effort.work += 150_000
        vertices = optimum.fractional()
        vertices = vertices[states[vertices] == FREE]
        if not len(vertices):
            vertices = where(states == FREE)
        value, least = optimum.dual.above(0), 1e-4 * max(optimum.dual.above(target), 1)
        scores = self._scores(program, optimum.x, vertices, least)
        best: list[Branch] = []
        best_score = -1.0
        for i in np.argsort(-scores, kind="stable")[:_BRANCHING_TRIALS].tolist():
            v, score = int(vertices[i]), scores[i]
            pair = _children(program, optimum, states, v)
            is_known = self._counts[:, v].min() >= tuning.reliability
            if not is_known and self._trial_work * _SEARCH_TO_TRIALS < effort.work:
                before, saved, score = effort.work, program.simplex.save(), 1.0
                for side, (child, bound, step) in enumerate(pair):
                    dual = (yield from program.solve(child, _TRIAL_ITERATIONS)).dual
                    program.simplex.restore(saved)
                    self.learn(step, dual.above(0))
                    score *= max(value - dual.above(0), least)
                    pair[side] = Branch(child, min(bound, dual.bound), step)
                self._trial_work += effort.work - before
                if min(pair[0].bound, pair[1].bound) <= target:
                    return [branch for branch in pair if branch.bound > target]
            if not best or score > best_score:
                best, best_score = pair, score
        return best

    def _scores(self, program: Relaxation, x: Values, vertices: Vertices, least: float) -> Values:
        """The products of the expected losses. Without a record, many heavy fractions nearby count."""
        distances = np.array([x[vertices], 1 - x[vertices]]).clip(WHOLE)
        around = domains.sums_around(program.adjacency, program.weights * x * (1 - x), vertices) + WHOLE
        around /= around.mean()
        usual = (self._losses.sum(axis=1) + least) / (self._counts.sum(axis=1) + 1)
        rates = (self._losses[:, vertices] + 0.1 * usual[:, None] * around) / (
            self._counts[:, vertices] + 0.1
        )
        scores: Values = np.maximum(distances * rates, least).prod(axis=0)
        scores *= 1 + 0.01 * around * distances.prod(axis=0)
        return scores


def _children(program: Relaxation, optimum: Optimum, states: Mask, v: int) -> list[Branch]:
    without, within, x, dual = states.copy(), states.copy(), float(optimum.x[v]), optimum.dual
    without[v] = OUT
    domains.take(program.adjacency, within, np.array([v], np.int32))
    return [
        Branch(without, dual.bound, Step(v, False, max(x, WHOLE), dual.above(0))),
        Branch(within, dual.bound, Step(v, True, max(1 - x, WHOLE), dual.above(0))),
    ]
