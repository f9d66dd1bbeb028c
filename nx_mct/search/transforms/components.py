"""An independent-set problem as one for each connected component."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from nx_mct._native import components
from nx_mct._native.components import TINY_SIZE as TINY_SIZE
from nx_mct.search.independent.tally import Tally
from nx_mct.search.memory import MemoryStore
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, where
from nx_mct.search.run import Run, Solver
from nx_mct.search.transforms.known_cliques import by_component, surviving
from nx_mct.search.transforms.lift import Lift

Together = Callable[[Any, list[int], Run], None]
"""Solves these components side by side, as `workers.together` does."""


def solve_tiny(problem: Problem, run: Run) -> Outcome:
    """For up to TINY_SIZE vertices."""
    vertices, weight, first_weight, branches = components.solve_tiny(problem.adjacency, problem.weights)
    run.meter.branches += branches
    return Outcome(vertices, weight, weight, first_weight, "reductions")


def solve(solver: Solver, problem: Problem, run: Run, together: Together | None = None) -> Outcome:
    """Gives `solver` each component that a greedy set and a cover by cliques leave open."""
    meter = run.meter
    if not problem.adjacency.n:
        return Outcome(NO_VERTICES, 0, 0, 0, "reductions")
    meter.check(work=False)
    pieces = _Pieces(_with_stored_set(problem, run), run)
    with meter.until_stopped():
        if problem.report is not None:
            problem.report(pieces.weight, pieces.bound, 0.0)
        if not pieces.is_settled():
            pieces.solve_tiny()
            pieces.solve(solver, together)
    return pieces.tally.outcome(pieces.by_branching, pieces.engine)


def _with_stored_set(problem: Problem, run: Run) -> Problem:
    """Version 1 of the checkpoint has a set for all components together."""
    if run.store is None or run.store.is_empty():
        return problem
    _, entry = run.store.recall("independent", problem._replace(weights=problem.all_weights()), run)
    if entry is None or entry.heuristic_weight <= problem.solution(problem.initial).weight:
        return problem
    return problem._replace(initial=entry.vertices)


def _suits_a_cluster(turn: int, run: Run) -> bool:
    return turn >= run.tuning.least_cluster_budget and run.meter.work >= run.tuning.work_before_cluster


class _Pieces:
    """Solves the components, and keeps their tally up to date."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        self.tally = Tally(problem, run.meter.deadline)
        self.weight, self.bound = int(self.tally.found.sum()), int(self.tally.bounds.sum())
        self.by_branching = 0  # how much of the weight no heuristic found
        self.engine = "reductions"
        self._total = 0  # of the components that need a search
        self._cliques_in = by_component(problem, self.tally.components)

    def is_settled(self) -> bool:
        return self._problem.is_enough(self.weight) or self._problem.is_too_light(self.bound)

    def solve_tiny(self) -> None:
        tally, meter, before = self.tally, self._run.meter, self.weight
        if tally.sizes.min() <= TINY_SIZE:
            meter.branches += tally.components.solve_tiny(
                tally.weights, tally.chosen, tally.found, tally.bounds, meter.deadline
            )
            self.weight, self.bound = int(tally.found.sum()), int(tally.bounds.sum())
            self.by_branching = self.weight - before

    def solve(self, solver: Solver, together: Together | None) -> None:
        """In rounds of growing work, smallest first, so that no hard component starves the others."""
        tally, run, meter = self.tally, self._run, self._run.meter
        unproven = (tally.found < tally.bounds).nonzero()[0]
        waiting, effort = (
            unproven[np.argsort(tally.sizes[unproven], kind="stable")].tolist(),
            run.tuning.first_round,
        )
        total, done = len(waiting), 0
        self._total, hard = total, []
        if total > 1 and run.store is None:
            run = run._replace(store=MemoryStore())
        while waiting:
            left = []
            for component in waiting:
                if meter.stopped or self.is_settled():
                    return
                size = int(tally.sizes[component]) + tally.components.entries(component)
                if together and done < total - 1 and _suits_a_cluster(effort * size, run):
                    hard.append(component)
                    continue
                with meter.limited_to(math.inf if done == total - 1 else effort * size):
                    self.settle(component, solver(self.piece(component, (done / total, 1 / total)), run))
                is_proven = bool(tally.found[component] == tally.bounds[component])
                done += is_proven
                left += [] if is_proven else [component]
            waiting, effort = left, effort * run.tuning.round_growth
        if together and hard and not self.is_settled():
            together(self, hard, run)

    def watch(self, standings: Mapping[int, tuple[int, int, float]]) -> bool:
        weight, bound, left = self.weight, self.bound, 0.0
        for component, (found, most, done) in standings.items():
            weight += max(found - int(self.tally.found[component]), 0)
            bound -= max(int(self.tally.bounds[component]) - most, 0)
            left += (1 - done) / self._total
        if self._problem.report is not None:
            self._problem.report(weight, bound, max(1 - left, 0.0))
        return self._problem.is_enough(weight) or self._problem.is_too_light(bound)

    def piece(self, component: int, span: tuple[float, float] = (0.0, 1.0)) -> Problem:
        tally, problem, run, members = self.tally, self._problem, self._run, self.tally.members(component)
        weight, bound = int(tally.found[component]), int(tally.bounds[component])
        gain, known = self.weight - weight, Outcome(NO_VERTICES, self.weight, self.bound, 0, self.engine)
        graph = tally.components.subgraph(component, run.meter.deadline)
        piece, _ = Lift(problem, None, gain, self.bound - bound - gain, known=known, span=span).smaller(
            graph,
            None if problem.weights is None else problem.weights[members],
            where(tally.chosen[members]) if run.tuning.first_bound else NO_VERTICES,
            cliques=surviving(problem, members, graph, run, self._cliques_in(component)),
        )
        return piece._replace(stop_at=bound if piece.stop_at is None else min(piece.stop_at, bound))

    def settle(self, component: int, found: Outcome) -> None:
        tally, members = self.tally, self.tally.members(component)
        weight, bound = int(tally.found[component]), int(tally.bounds[component])
        if found.weight >= weight:
            chosen = np.zeros(len(members), np.uint8)
            chosen[found.vertices] = True
            tally.chosen[members], tally.found[component] = chosen, found.weight
            self.by_branching += found.weight - max(weight, found.heuristic_weight)
            self.weight += found.weight - weight
        if found.upper_bound <= bound:
            tally.bounds[component], self.engine = found.upper_bound, found.engine
            self.bound -= bound - found.upper_bound
