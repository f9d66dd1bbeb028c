"""Graphs that are made from others, with nodes and neighbours in NetworkX's order."""

from itertools import combinations, product
from typing import Any

import networkx as nx

from nx_mct._native.classics import Builder
from nx_mct.backend.cliques import maximal_cliques
from nx_mct.backend.reading import snapshot
from nx_mct.inputs.plain import is_plain

_OWN_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)


def complement(G: Any) -> Any:
    # The result is of the graph's class, and a subclass may keep its edges in its own way.
    if type(G) not in _OWN_CLASSES or (graph := snapshot(G)) is None:
        return nx.complement(G, backend="networkx")
    result = type(G)()
    graph.fill_with_complement(result)
    return result


def make_max_clique_graph(G: Any, create_using: Any = None) -> Any:
    result = G.__class__() if create_using is None else nx.empty_graph(0, create_using)
    if G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    cliques = list(maximal_cliques(G))
    built = result if create_using is None and type(result) in _OWN_CLASSES else nx.Graph()
    Builder(built, list(range(len(cliques)))).add_overlaps(cliques)
    if built is not result:
        result.add_nodes_from(built)
        result.add_edges_from(built.edges())
    return result


def modular_product(G: Any, H: Any) -> Any:
    if not (_is_ordinary(G) and _is_ordinary(H)):
        return nx.modular_product(G, H, backend="networkx")
    result, nodes = nx.Graph(), list(product(G, H))
    builder = Builder(result, nodes)
    for node, records in zip(nodes, product(G._node.values(), H._node.values()), strict=True):
        if any(records):
            result._node[node].update(_paired(*records))
    for first, second in zip(_edges_and_gaps(G), _edges_and_gaps(H), strict=True):
        builder.add_product(first, second, len(H), _paired)
    return result


def _is_ordinary(G: Any) -> bool:
    """Whether `modular_product` may be compiled for this graph.

    NetworkX's version refuses other classes, repeats edges at a loop, and passes attributes as keywords.
    """
    return (
        type(G) is nx.Graph
        and is_plain(G)
        and not any(node in row for node, row in G._adj.items())
        and all(
            type(name) is str and name not in ("self", "u_of_edge", "v_of_edge")
            for name in set().union(*(data for row in G._adj.values() for data in row.values()))
        )
    )


def _edges_and_gaps(G: Any) -> tuple[list[tuple[int, int, Any]], list[tuple[int, int, Any]]]:
    """The edges of the graph and of its complement, by the places of their ends, with their attributes."""
    places, rows = {node: place for place, node in enumerate(G)}, G._adj
    edges = [(places[u], places[v], data) for u, v, data in G.edges(data=True)]
    return edges, [(places[u], places[v], {}) for u, v in combinations(G, 2) if v not in rows[u]]


def _paired(first: dict[Any, Any], second: dict[Any, Any]) -> dict[Any, Any]:
    return {name: (first.get(name), second.get(name)) for name in set(first) | set(second)}
