"""What can be said of a problem when the run stops before any search has an answer."""

import time
from functools import wraps

import numpy as np

from nx_mct.search.independent.tally import hurried_guess
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Run, Solver

# A search that was stopped before it had any answer may take this long to guess one.
_SECONDS_OF_GRACE = 0.02
# With more conflicts than this, a list of them takes too much memory, and each engine needs a copy.
MOST_CONFLICTS = 10_000_000


def is_huge_matrix(problem: Problem) -> bool:
    """Whether the graph is held as bits, and its compressed rows would be huge."""
    return problem.adjacency.bits is not None and problem.adjacency.m > MOST_CONFLICTS


def guess(problem: Problem, run: Run) -> Outcome:
    best, weights = problem.solution(np.sort(problem.initial)), problem.all_weights()
    if not len(weights):
        return Outcome(best.vertices, 0, 0, 0, "none")
    if problem.independent and is_huge_matrix(problem):  # there is no time to list its edges
        vertices, bound = np.array([weights.argmax()], np.int32), int(weights.sum())
    elif problem.independent:
        deadline = time.monotonic() + _SECONDS_OF_GRACE
        vertices, bound = hurried_guess(problem.adjacency, weights, deadline)
    else:
        vertices, most = np.array([weights.argmax()], np.int32), np.diff(problem.adjacency.offsets).max() + 1
        bound = min(int(weights.sum()), int(most) * int(weights.max()))
    best = max(best, problem.solution(vertices), key=lambda solution: solution.weight)
    return Outcome(*best, bound, best.weight, "none")


def or_guess(solver: Solver) -> Solver:
    """The solver, with `guess` as its answer to a stop that it does not catch."""

    @wraps(solver)
    def guarded(problem: Problem, run: Run) -> Outcome:
        with run.meter.until_stopped():
            return solver(problem, run)
        return guess(problem, run)

    return guarded
