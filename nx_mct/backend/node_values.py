"""`triangles` and `greedy_color`, which give each node a number."""

from typing import Any

import networkx as nx

from nx_mct._native.classics import triangles_at
from nx_mct.backend.reading import are_few, snapshot
from nx_mct.inputs.plain import is_plain


def greedy_color(G: Any, strategy: str = "largest_first", interchange: bool = False) -> Any:
    if (graph := snapshot(G)) is None:
        return nx.greedy_color(G, strategy, backend="networkx")
    degrees = list(map(G.degree, G)) if G.is_directed() or G.is_multigraph() else None
    return graph.colours(degrees, strategy != "largest_first")


def triangles(G: Any, nodes: Any = None) -> Any:
    if nodes is None and (graph := snapshot(G)) is not None:
        return graph.triangles()
    if not is_plain(G) or G.is_multigraph():
        return nx.triangles(G, nodes, backend="networkx")
    if nodes in G:
        return triangles_at(G._adj, nodes)
    wanted = list(G.nbunch_iter(nodes))
    if are_few(wanted, G):
        return {node: triangles_at(G._adj, node) for node in wanted}
    counts = triangles(G)
    return {node: counts[node] for node in wanted}
