"""From a graph to an instance: a quick clique, pruning, and the first order."""

from dataclasses import replace

import numpy as np

from nx_mct._native import bit_matrix, cores, sparse, subgraph
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.search.clique.instance import Earlier, Instance
from nx_mct.search.model import Problem, Solution
from nx_mct.search.run import Run

# Greedy cliques grow from this many vertices, since the one of the highest degree is often a mere hub.
_GREEDY_STARTS = 4


def prepare(problem: Problem, run: Run, known: Solution) -> tuple[Instance | None, Solution]:
    """Return an instance that has every clique heavier than the clique returned; None if there is none.

    Raises Expired at the deadline.
    """
    adjacency, weights, tuning, n = problem.adjacency, problem.weights, run.tuning, problem.adjacency.n
    if n <= tuning.unpruned_vertices or (
        n <= tuning.matrix_vertices and adjacency.density > tuning.pruned_density
    ):
        whole = build(adjacency, weights, np.arange(n, dtype=np.int32), run, dense=True)
        return _sorted(whole, adjacency if weights is None else None), known
    if adjacency.bits is not None and n > tuning.matrix_vertices:  # compressed rows would be far larger
        return _by_degree(problem, run), known
    adjacency = bit_matrix.listed(adjacency, run.meter.deadline)

    potential = _potential(adjacency, weights, run)
    if run.has_heuristics:
        known = _among_hubs(adjacency, weights, potential, known, run)
    names = np.flatnonzero(potential > known.weight).astype(np.int32)
    if not len(names):
        return None, known
    rest, order, core, known = _peel(adjacency, weights, names, known, run)
    ceiling = core + 1 if weights is None else _potential(rest, weights[names], run)
    order = order[ceiling[order] > known.weight]
    if not len(order):
        return None, known

    # The core numbers are an upper estimate of the edges among what is left.
    dense = len(order) <= tuning.matrix_vertices and 2 * core[order].mean() >= tuning.matrix_density * len(
        order
    )
    instance = build(rest, None if weights is None else weights[names], order, run, dense=dense)
    instance.names = names[instance.names]
    return (_sorted(instance) if dense else instance), known


def _among_hubs(
    adjacency: Adjacency, weights: Weights | None, potential: Weights, known: Solution, run: Run
) -> Solution:
    """Peeling a large graph would miss the cache at each edge. A clique of hubs may rule most of it out."""
    if adjacency.n < run.tuning.pooled_vertices:
        return max(known, _greedy(adjacency, weights, potential), key=_weight)
    sample = np.sort(potential[:: adjacency.n // 4096 + 1])
    for vertices_per_hub in run.tuning.vertices_per_hub:
        hubs = np.flatnonzero(potential > sample[-1 - len(sample) // vertices_per_hub]).astype(np.int32)
        starts = hubs if len(hubs) else None
        known = max(known, _greedy(adjacency, weights, potential, starts), key=_weight)
        if sample[len(sample) * 3 // 4] > known.weight:
            known = _peel(adjacency, weights, hubs, known, run)[-1]
        if sample[len(sample) * 3 // 4] <= known.weight:
            break
    return known


def _peel(
    adjacency: Adjacency, weights: Weights | None, names: Vertices, known: Solution, run: Run
) -> tuple[Adjacency, Vertices, Vertices, Solution]:
    """The subgraph on `names`, its order from the inmost core out, its core numbers, and the best clique."""
    deadline = run.meter.deadline
    rest = adjacency if len(names) == adjacency.n else subgraph.induced(adjacency, names, deadline)
    peeled, core = rest.keep("cores", lambda: cores.degeneracy(rest, deadline))
    if run.has_heuristics and rest.n:
        rank = np.empty(rest.n, np.int64)
        rank[peeled] = np.arange(rest.n)
        found = _greedy(rest, None if weights is None else weights[names], rank)
        known = max(known, Solution(names[found.vertices], found.weight), key=_weight)
    return rest, peeled[::-1], core, known


def build(
    adjacency: Adjacency, weights: Weights | None, order: Vertices, run: Run, *, dense: bool
) -> Instance:
    """The instance on some vertices. A sparse one keeps their order, and a dense one has them rising."""
    rows = earlier = None
    n = len(order)
    if dense and n < adjacency.n:
        order = np.sort(order)
        adjacency = bit_matrix.induced(adjacency, order, run.meter.deadline)
    elif dense:
        order = np.arange(n, dtype=np.int32)
    ordered_weights = np.ones(n, np.int64) if weights is None else weights[order]
    if dense:
        rows = bit_matrix.bits_of(adjacency, run.meter.deadline)
        largest = n
    else:
        offsets, neighbours = sparse.earlier_neighbours(adjacency, order, run.meter.deadline)
        ceilings = sparse.ceilings(offsets, neighbours, ordered_weights, run.meter.deadline)
        earlier = Earlier(offsets, neighbours, ceilings)
        largest = int(np.diff(offsets).max()) + 1
    return Instance(
        names=order,
        weights=ordered_weights,
        rows=rows,
        earlier=earlier,
        largest_subproblem=largest,
        tuning=run.tuning,
        kernel=run.kernel,
        weighted=weights is not None,
        resort=run.algorithm not in ("mcs", "k5_mcs1"),
        inherit=run.algorithm == "k5_mct",
        density=adjacency.density,
    )


def _sorted(instance: Instance, keeper: Adjacency | None = None) -> Instance:
    """`keeper` is the instance's graph, if that alone decides the order."""
    if len(instance.names) <= instance.tuning.unsorted_vertices:
        return instance

    def order() -> Vertices:
        return instance.workspace().sorted_order()

    return instance.restricted(order() if keeper is None else keeper.keep("order", order))


def _by_degree(problem: Problem, run: Run) -> Instance:
    """The instance of a matrix that is too large to sort within the time in which a search stops."""
    adjacency, deadline = problem.adjacency, run.meter.deadline
    order = np.argsort(-np.diff(adjacency.offsets), kind="stable").astype(np.int32)
    instance = build(adjacency, problem.weights, order, run, dense=True)
    rows = bit_matrix.gathered(bit_matrix.bits_of(adjacency), order, deadline)
    return replace(instance, names=order, weights=instance.weights[order], rows=rows)


def _weight(clique: Solution) -> int:
    return clique.weight


def _potential(adjacency: Adjacency, weights: Weights | None, run: Run) -> Weights:
    """No clique with a vertex weighs more than it and its neighbours."""
    if weights is None:
        potential = np.diff(adjacency.offsets)
        potential += 1
        return potential
    return sparse.neighbourhood_weights(adjacency, weights, run.meter.deadline)


def _greedy(
    adjacency: Adjacency, weights: Weights | None, priority: Weights, starts: Vertices | None = None
) -> Solution:
    """The best of a few cliques, each grown from a vertex, or one of `starts`, that the others lack."""
    is_used, found = np.zeros(adjacency.n, np.bool_), []
    unused = priority.copy() if starts is None else priority[starts]
    for _ in range(_GREEDY_STARTS):
        first = int(unused.argmax())
        clique = sparse.greedy_clique(adjacency, priority, first if starts is None else int(starts[first]))
        found.append(Solution(clique, len(clique) if weights is None else int(weights[clique].sum())))
        is_used[clique] = True
        unused[clique if starts is None else is_used[starts]] = -1
    return max(found, key=_weight)
