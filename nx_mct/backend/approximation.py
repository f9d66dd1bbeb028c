"""NetworkX's approximations: the exact solver, stopped after work that is linear in the graph."""

from typing import Any

import numpy as np

from nx_mct import tuning
from nx_mct._native import weight_lists
from nx_mct._native.cores import degeneracy
from nx_mct._native.covers import clique_cover, local_ratio_cover
from nx_mct._native.subgraph import faulty_pair
from nx_mct.adjacency import Vertices
from nx_mct.errors import OWN_FAULT
from nx_mct.inputs.source import load
from nx_mct.search import dispatch, kernels
from nx_mct.search.model import Problem
from nx_mct.search.run import Meter, Run
from nx_mct.search.transforms import floats


def max_clique(G: Any) -> set[Any]:
    return set(_best_found(G, False, tuning.current().approximation_work))


def large_clique_size(G: Any) -> int:
    return len(_best_found(G, False, tuning.current().size_approximation_work))


def maximum_independent_set(G: Any) -> set[Any]:
    return set(_best_found(G, True, tuning.current().approximation_work))


def clique_removal(G: Any) -> tuple[set[Any], list[set[Any]]]:
    source, work = load(G), tuning.current().approximation_work
    graph = source.adjacency()
    if not graph.n:
        return set(), [set()]  # as NetworkX does
    independent = _within_budget(Problem(graph, None, True), work)
    # The graph's own order often follows its structure, and the fewest neighbours first suits sparse graphs.
    orders = np.arange(graph.n, dtype=np.int32), degeneracy(graph)[0]
    budget = tuning.current().clique_cover_work * (graph.n + graph.m)
    cover = min((clique_cover(graph, order, len(independent), budget) for order in orders), key=np.max)
    cliques: list[set[Any]] = [set() for _ in range(cover.max() + 1)]
    for node, number in zip(source.labels_of(range(graph.n)), cover.tolist(), strict=True):
        cliques[number].add(node)
    return set(source.labels_of(independent)), cliques


def min_weighted_vertex_cover(G: Any, costs: dict[Any, Any]) -> set[Any]:
    cover = local_ratio_cover(G.adjacency(), costs.copy())
    if not cover:
        return cover
    try:
        source = load(G.to_undirected(as_view=True) if G.is_directed() else G, costs)
    except ValueError:  # weights that only Python can add, such as decimals or infinity
        return cover
    nodes, weights = list(G), source.weights or []
    # What the independent set leaves out is the cover. A loop keeps its node out of that set.
    integers = weight_lists.to_array(floats.to_integers(weights).values)
    integers[[node in row for node, row in G.adjacency()]] = 0
    is_out = np.array([node not in cover for node in nodes])
    problem = Problem(source.adjacency(), integers, True, initial=np.flatnonzero(is_out).astype(np.int32))
    is_covering = np.ones(source.n, np.bool_)
    is_covering[_within_budget(problem, tuning.current().vertex_cover_work)] = False
    for v in np.flatnonzero(is_covering & (integers == 0)).tolist():  # a free node goes in only if needed
        if weights[v] == 0 and not G.has_edge(nodes[v], nodes[v]):
            is_covering[v] = not is_covering[problem.adjacency.row(v)].all()
    gained, lost = np.flatnonzero(is_out & is_covering), np.flatnonzero(~is_out & ~is_covering)
    if floats.nearest_sum([*(weights[v] for v in gained), *(-weights[v] for v in lost)]) >= 0:
        return cover
    return set(source.labels_of(np.flatnonzero(is_covering).tolist()))


def _best_found(G: Any, independent: bool, work: int) -> list[Any]:
    source = load(G)
    adjacency = source.adjacency(only_maximum=not independent)
    return source.labels_of(_within_budget(Problem(adjacency, None, independent), work))


def _within_budget(problem: Problem, work: int) -> Vertices:
    adjacency, independent = problem.adjacency, problem.independent
    # Work, not time, on one thread: the answer is the same on every run.
    meter = Meter(work_limit=work * (1 + adjacency.n + adjacency.m))
    run = Run(meter, tuning.current(), kernels.chosen(), threads=1)
    if independent:  # the other engines cost more to start than a small graph's whole share of work
        run = run._replace(tuning=run.tuning._replace(engines=("clique", "annealing")))
    vertices = (dispatch.solve if independent else dispatch.clique_kernel)(problem, run).vertices
    if meter.interrupted:
        raise KeyboardInterrupt
    if faulty_pair(adjacency, vertices, independent):
        raise RuntimeError(OWN_FAULT)
    return vertices
