"""Solves a tiny problem in one compiled call, since planning its search would cost more than the search."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from nx_mct._native import bit_matrix
from nx_mct.adjacency import Bits, Vertices, Weights
from nx_mct.search.clique.instance import Instance
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Run
from nx_mct.tuning import Tuning

if TYPE_CHECKING:
    from nx_mct._native.kernel import Workspace

_TINY_BUDGET = 1_000_000  # The most work for a tiny graph: twice what the hardest random ones need.

MOST_VERTICES = 256  # as in tiny.pxd


def solve(problem: Problem, run: Run) -> Outcome | None:
    """The optimum, or None if the problem is not tiny or one slice does not finish it.

    It takes no `containing`, but any weights that fit 64 bits.
    """
    adjacency, weights, independent = problem.adjacency, problem.weights, problem.independent
    meter, tuning = run.meter, run.tuning
    if not is_tiny(adjacency.n, adjacency.m, independent, tuning):
        return None
    if run.store is not None or meter.stopped or (weights is not None and weights.dtype.hasobject):
        return None
    known = problem.solution(problem.initial) if len(problem.initial) else None
    floor = max(problem.floor(), known.weight) if known else problem.floor()
    bits, budget = bit_matrix.bits_of(adjacency), meter.work_limit - meter.work
    vertices, weight, first_weight, is_finished, work, branches = search(
        bits, independent, weights, floor, budget, tuning, run.kernel, run.algorithm, run.has_heuristics
    )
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


def is_tiny(n: int, m: int, independent: bool, tuning: Tuning) -> bool:
    return n <= MOST_VERTICES and (n * (n - 1) - 2 * m if independent else 2 * m) < tuning.tiny_degree * n


def search(
    bits: Bits,
    independent: bool,
    weights: Weights | None,
    floor: int,
    budget: float,
    tuning: Tuning,
    kernel: str,
    algorithm: str,
    has_heuristics: bool,
) -> tuple[Vertices, int, int, bool, int, int]:
    """As `Workspace.search_tiny`."""
    idle = _idle(kernel, algorithm)
    try:
        its_tuning, workspace = idle.pop()
    except IndexError:
        its_tuning = None
    if its_tuning is not tuning:
        workspace = _blank(tuning, kernel, algorithm).workspace()
    budget = _TINY_BUDGET if budget >= _TINY_BUDGET else int(budget)
    found = workspace.search_tiny(bits, independent, weights, floor, budget, tuning, has_heuristics)
    idle.append((tuning, workspace))
    return found


@cache
def _idle(kernel: str, algorithm: str) -> "list[tuple[Tuning, Workspace]]":
    """At most one for each thread that has been here at once."""
    return []


def _blank(tuning: Tuning, kernel: str, algorithm: str) -> Instance:
    """Room for any tiny graph."""
    n, resort, inherit = MOST_VERTICES, algorithm not in ("mcs", "k5_mcs1"), algorithm == "k5_mct"
    names, weights = np.arange(n, dtype=np.int32), np.ones(n, np.int64)
    return Instance(names, weights, bit_matrix.blank(n), None, n, False, resort, inherit, 0.0, tuning, kernel)
