"""NetworkX's approximations. Cliques and independent sets come from the exact solver, on a linear budget."""

from typing import Any

import numpy as np
from networkx.algorithms import approximation

from nx_mct import tuning
from nx_mct._native.cores import degeneracy
from nx_mct._native.covers import clique_cover
from nx_mct._native.subgraph import faulty_pair
from nx_mct.adjacency import Vertices
from nx_mct.backend.reading import parts_of, plain, snapshot, tiny_graph
from nx_mct.direct import optimum
from nx_mct.errors import OWN_FAULT
from nx_mct.inputs.source import load
from nx_mct.search import dispatch, kernels
from nx_mct.search.model import Problem
from nx_mct.search.run import HEURISTIC_WORK, Meter, Run

# `large_clique_size` gets only this much work per node and edge, since NetworkX's own version is fast.
_SIZE_APPROXIMATION_WORK = 1_000
_CLIQUE_COVER_WORK = 2_000  # A clique cover gets this much work per node and edge from each starting order.


def max_clique(G: Any) -> set[Any]:
    return set(_best_found(G, False, HEURISTIC_WORK))


def large_clique_size(G: Any) -> int:
    return len(_best_found(G, False, _SIZE_APPROXIMATION_WORK))


def maximum_independent_set(G: Any) -> set[Any]:
    return set(_best_found(G, True, HEURISTIC_WORK))


def clique_removal(G: Any) -> tuple[set[Any], list[set[Any]]]:
    source, work = load(plain(G)), HEURISTIC_WORK
    graph = source.adjacency()
    if not graph.n:
        return set(), [set()]  # NetworkX gives this for the empty graph.
    independent = _within_budget(Problem(graph, None, True), work)
    # The graph's own order often follows its structure, and the fewest neighbours first suits sparse graphs.
    orders = np.arange(graph.n, dtype=np.int32), degeneracy(graph)[0]
    budget = _CLIQUE_COVER_WORK * (graph.n + graph.m)
    cover = min((clique_cover(graph, order, len(independent), budget) for order in orders), key=np.max)
    cliques: list[set[Any]] = [set() for _ in range(cover.max() + 1)]
    for node, number in zip(source.labels_of(range(graph.n)), cover.tolist(), strict=True):
        cliques[number].add(node)
    return set(source.labels_of(independent)), cliques


def min_weighted_vertex_cover(G: Any, weight: Any = None) -> set[Any]:
    graph = None if type(weight) is bool else snapshot(G)  # True and False name no attribute
    cover = None if graph is None else graph.vertex_cover(G._node, weight, G.is_directed())
    if cover is None:  # The graph is not plain, or a weight is negative or does not fit a double.
        return set(approximation.min_weighted_vertex_cover(G, weight, backend="networkx"))
    return cover


def _best_found(G: Any, independent: bool, work: int) -> list[Any]:
    nodes: list[Any] | None = optimum(tiny_graph(*parts_of(G), independent), independent, None, work)
    if nodes is not None:
        return nodes
    source = load(plain(G))
    adjacency = source.adjacency(only_maximum=not independent)
    return source.labels_of(_within_budget(Problem(adjacency, None, independent), work))


def _within_budget(problem: Problem, work: int) -> Vertices:
    adjacency, independent = problem.adjacency, problem.independent
    # The budget is work and not time, so that the answer is the same on every run.
    meter = Meter(work_limit=work * (1 + adjacency.n + adjacency.m))
    run = Run(meter, tuning.current(), kernels.chosen(), threads=1)
    if independent:  # The other engines cost more to start than a small graph's whole budget.
        run = run._replace(tuning=run.tuning._replace(engines=("clique", "annealing")))
    vertices = (dispatch.solve if independent else dispatch.clique_search_alone)(problem, run).vertices
    if meter.interrupted:
        raise KeyboardInterrupt
    if faulty_pair(adjacency, vertices, independent):
        raise RuntimeError(OWN_FAULT)
    return vertices
