"""Solves a tiny graph in one slice, since planning its search would cost more than the search."""

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Weights
from nx_mct.search.prepare import Clique, build
from nx_mct.search.run import Outcome, Run

_MOST_SIZE = 300  # vertices and edges
_BUDGET = 50_000


def solve(adjacency: Adjacency, weights: Weights | None, run: Run, known: Clique) -> Outcome | None:
    """The optimum, or None if the graph is not tiny or one slice does not finish it."""
    n = adjacency.n
    if n + adjacency.m > _MOST_SIZE or run.stopped:
        return None
    instance = build(adjacency, weights, np.arange(n, dtype=np.int32), run, dense=True)
    vertices, weight = known
    if run.algorithm != "mcs":
        guess = instance.improve(0, run.seed, WEIGHT_LIMIT, 10 * n)
        if guess.clique is not None and guess.weight > weight:
            vertices, weight = guess.clique, guess.weight
    found = instance.search(instance.root(), weight, _BUDGET)
    run.work += found.work
    run.branches += found.branches
    if found.unfinished:
        return None
    best = np.sort(vertices if found.clique is None else found.clique)
    return Outcome(best, found.weight, found.weight, weight)
