"""From a graph to an instance: a quick clique, pruning, and the first order."""

from typing import NamedTuple

import numpy as np

from nx_mct._native import cores, sparse, subgraph
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.search import kernels
from nx_mct.search.instance import Earlier, Instance
from nx_mct.search.run import Run
from nx_mct.search.subproblem import NO_VERTICES

_MATRIX_VERTICES = 16384  # 32 MB
_TINY = 32  # vertices: any order will do
_SMALL = 256  # vertices: a matrix is cheaper than any pruning
# Above this density, cutting a neighbourhood out of a matrix is cheaper than reading its rows.
_MATRIX_DENSITY = 1 / 32
_GREEDY_STARTS = 4


class Clique(NamedTuple):
    vertices: Vertices
    weight: int


NO_CLIQUE = Clique(NO_VERTICES, 0)


def prepare(
    adjacency: Adjacency, weights: Weights | None, run: Run, known: Clique
) -> tuple[Instance | None, Clique]:
    """Return an instance that has every clique heavier than the clique returned; None if there is none.

    Raises Expired at the deadline.
    """
    n = adjacency.n
    if n <= _SMALL or (n <= _MATRIX_VERTICES and not adjacency.is_sparse):
        return _sorted(build(adjacency, weights, np.arange(n, dtype=np.int32), run, dense=True)), known
    all_weights = np.ones(n, np.int64) if weights is None else weights
    heuristic = run.algorithm != "mcs"

    potential = _potential(adjacency, weights, run)
    if heuristic:
        known = max(known, _greedy(adjacency, all_weights, potential), key=_weight)
    names = np.flatnonzero(potential > known.weight).astype(np.int32)
    if not len(names):
        return None, known
    rest = adjacency if len(names) == n else subgraph.induced(adjacency, names, run.deadline)

    peeled, core = cores.degeneracy(rest, run.deadline)
    order = peeled[::-1]
    if heuristic:
        rank = np.empty(rest.n, np.int64)
        rank[peeled] = np.arange(rest.n)
        found = _greedy(rest, all_weights[names], rank)
        known = max(known, Clique(names[found.vertices], found.weight), key=_weight)
    ceiling = core + 1 if weights is None else _potential(rest, weights[names], run)
    order = order[ceiling[order] > known.weight]
    if not len(order):
        return None, known

    # The core numbers are an upper estimate of the edges among what is left.
    dense = len(order) <= _MATRIX_VERTICES and 2 * core[order].mean() >= _MATRIX_DENSITY * len(order)
    instance = build(rest, None if weights is None else weights[names], order, run, dense=dense)
    instance.names = names[instance.names]
    return (_sorted(instance) if dense else instance), known


def build(
    adjacency: Adjacency, weights: Weights | None, order: Vertices, run: Run, *, dense: bool
) -> Instance:
    """The instance on some vertices. A sparse one keeps their order, and a dense one has them rising."""
    rows = earlier = None
    n = len(order)
    if dense and n < adjacency.n:
        order = np.sort(order)
        adjacency = subgraph.induced(adjacency, order, run.deadline)
    elif dense:
        order = np.arange(n, dtype=np.int32)
    ordered_weights = np.ones(n, np.int64) if weights is None else weights[order]
    if dense:
        rows = kernels.load("kernel", run.kernel).adjacency_matrix(adjacency)
        largest = n
    else:
        offsets, neighbours = sparse.earlier_neighbours(adjacency, order, run.deadline)
        ceilings = sparse.ceilings(offsets, neighbours, ordered_weights, run.deadline)
        earlier = Earlier(offsets, neighbours, ceilings)
        largest = int(np.diff(offsets).max()) + 1
    return Instance(
        names=order,
        weights=ordered_weights,
        rows=rows,
        earlier=earlier,
        largest_subproblem=largest,
        kernel=run.kernel,
        weighted=weights is not None,
        resort=run.algorithm not in ("mcs", "k5_mcs1"),
        inherit=run.algorithm == "k5_mct",
        density=adjacency.density,
    )


def _sorted(instance: Instance) -> Instance:
    if len(instance.names) <= _TINY:
        return instance
    return instance.restricted(instance.workspace().sorted_order())


def _weight(clique: Clique) -> int:
    return clique.weight


def _potential(adjacency: Adjacency, weights: Weights | None, run: Run) -> Weights:
    """No clique with a vertex weighs more than it and its neighbours."""
    if weights is None:
        return np.diff(adjacency.offsets) + 1
    return sparse.neighbourhood_weights(adjacency, weights, run.deadline)


def _greedy(adjacency: Adjacency, weights: Weights, priority: Weights) -> Clique:
    unused = priority.copy()
    best = NO_CLIQUE
    for _ in range(_GREEDY_STARTS):
        found = Clique(*sparse.greedy_clique(adjacency, weights, priority, int(unused.argmax())))
        unused[found.vertices] = -1
        best = max(best, found, key=_weight)
    return best
