"""Solves a tiny problem in one compiled call, since planning its search would cost more than the search."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from nx_mct._native import bit_matrix
from nx_mct.search.clique.instance import Instance
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Run
from nx_mct.tuning import Tuning

if TYPE_CHECKING:
    from nx_mct._native.kernel import Workspace

_MOST_VERTICES = 256  # as in tiny.pxd


def solve(problem: Problem, run: Run) -> Outcome | None:
    """The optimum, or None if the problem is not tiny or one slice does not finish it.

    It takes no `containing`, but any weights that fit 64 bits.
    """
    adjacency, weights, independent = problem.adjacency, problem.weights, problem.independent
    meter, tuning = run.meter, run.tuning
    n, ends = adjacency.n, 2 * adjacency.m
    if (n * (n - 1) - ends if independent else ends) >= tuning.tiny_degree * n or n > _MOST_VERTICES:
        return None
    if run.store is not None or meter.stopped or (weights is not None and weights.dtype.hasobject):
        return None
    idle = _idle(run.kernel, run.algorithm)
    try:
        its_tuning, workspace = idle.pop()
    except IndexError:
        its_tuning = None
    if its_tuning is not tuning:
        workspace = _blank(run).workspace()
    known = problem.solution(problem.initial) if len(problem.initial) else None
    floor = max(problem.floor(), known.weight) if known else problem.floor()
    budget = min(tuning.tiny_budget, meter.work_limit - meter.work)
    vertices, weight, first_weight, is_finished, work, branches = workspace.search_tiny(
        bit_matrix.bits_of(adjacency), independent, weights, floor, int(budget), tuning, run.has_heuristics
    )
    idle.append((tuning, workspace))
    meter.work += work
    meter.branches += branches
    if not is_finished:
        return None
    if known and weight <= known.weight:
        vertices = np.sort(known.vertices if weights is None else known.vertices[weights[known.vertices] > 0])
        weight = problem.solution(vertices).weight
    if floor:
        return Outcome(vertices, weight, max(weight, floor), max(first_weight, min(floor, weight)), "clique")
    return Outcome(vertices, weight, weight, first_weight, "clique")


@cache
def _idle(kernel: str, algorithm: str) -> "list[tuple[Tuning, Workspace]]":
    """At most one for each thread that has been here at once."""
    return []


def _blank(run: Run) -> Instance:
    """Room for any tiny graph."""
    n, resort, inherit = _MOST_VERTICES, run.algorithm not in ("mcs", "k5_mcs1"), run.algorithm == "k5_mct"
    names, weights = np.arange(n, dtype=np.int32), np.ones(n, np.int64)
    return Instance(
        names, weights, bit_matrix.blank(n), None, n, False, resort, inherit, 0.0, run.tuning, run.kernel
    )
