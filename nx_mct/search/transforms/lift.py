"""The way between a problem and a smaller one. Nothing else shifts weights, bounds, targets or progress."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.search.model import Outcome, Problem, Standing
from nx_mct.search.run import Run, Solver


class Scale(NamedTuple):
    """How weights of the smaller problem compare with true ones."""

    at_least: Callable[[int], int]  # the least that a solution of this weight truly weighs
    at_most: Callable[[int], int]  # the most that a solution of up to this weight truly weighs
    target: Callable[[int], int]  # a weight that guarantees this true one
    needed: Callable[[int], int]  # the least weight that may stand for this true one


SAME_SCALE = Scale(int, int, int, int)


class Lift(NamedTuple):
    """A solution of the smaller problem becomes one of `whole` that is heavier by at least `gain`."""

    whole: Problem
    vertices: Callable[[Vertices], Vertices] | None = (
        None  # lifts a solution, in rising order; None if no change
    )
    gain: int = 0
    gap: int = 0  # the most that the rest of the whole may yet add to `gain`
    scale: Scale = SAME_SCALE
    known: Outcome | None = None  # an outcome of the whole that came from elsewhere

    def smaller(
        self, adjacency: Adjacency, weights: NDArray[Any] | None, initial: Vertices, **fields: Any
    ) -> tuple[Problem, "Lift"]:
        """The problem on this graph, with the whole's targets and reporter in its own terms."""
        whole, stop_at = self.whole, None
        if whole.stop_at is not None:
            is_reached = self.known is not None and self.known.weight >= whole.stop_at
            stop_at = 0 if is_reached else self.scale.target(whole.stop_at - self.gain)
        fields = {"independent": whole.independent, "stop_at": stop_at, **fields}
        if whole.at_least is not None:
            fields["at_least"] = self.scale.needed(whole.at_least - self.gain - self.gap)
        report = whole.report and self._report
        return Problem(adjacency, weights, initial=initial, report=report, **fields), self

    def outcome(self, found: Outcome) -> Outcome:
        vertices = found.vertices if self.vertices is None else self.vertices(found.vertices)
        weight = self.whole.solution(vertices).weight
        by_branching = self.scale.at_most(found.weight) - self.scale.at_most(found.heuristic_weight)
        bound = self._bound(found.upper_bound)
        return Outcome(vertices, weight, bound, weight - by_branching, found.engine).joined(self.known)

    def _bound(self, bound: int) -> int:
        return self.gain + self.gap + self.scale.at_most(bound)

    def standing(self, weight: int, bound: int, done: float) -> Standing:
        """A report on the smaller problem, in the whole's terms."""
        weight, bound = self.gain + self.scale.at_least(weight), self._bound(bound)
        if self.known is not None:
            weight, bound = max(weight, self.known.weight), min(bound, self.known.upper_bound)
        return Standing(weight, bound, done)

    def _report(self, weight: int, bound: int, done: float) -> None:
        assert self.whole.report is not None
        self.whole.report(*self.standing(weight, bound, done))


def among(kept: Vertices, chosen: Vertices) -> Callable[[Vertices], Vertices]:
    """`Lift.vertices` for the subgraph on `kept`, whose solutions `chosen` joins."""
    return lambda vertices: np.sort(np.concatenate([chosen, kept[vertices]]))


Transform = Callable[[Problem, Run], tuple[Problem, Lift] | None]
"""Gives None if it would change nothing. It may raise Expired."""


def through(transform: Transform, solver: Solver, problem: Problem, run: Run) -> Outcome:
    if (step := transform(problem, run)) is None:
        return solver(problem, run)
    smaller, lift = step
    return lift.outcome(solver(smaller, run))
