"""Reads a graph as NetworkX's own code does: its nodes by iterating, and its edges through ``G[u]``."""

from collections.abc import Sized
from typing import Any

import networkx as nx
from networkx.classes.coreviews import FilterAdjacency
from networkx.classes.filters import no_filter

from nx_mct._native.classics import Snapshot
from nx_mct.direct import Direct, tiny_items
from nx_mct.inputs.plain import is_plain

# Reading a few nodes in Python costs this many times more per node than reading them all.
_LOCAL_READ_PENALTY = 8


def parts_of(G: Any) -> tuple[list[Any], Any]:
    """The graph's nodes, and a fast mapping from each to its neighbours, including any that a view hides.

    The mapping is G itself if the graph is not plain.
    """
    if not is_plain(G):
        return list(G), G
    rows = G._adj
    while type(rows) is FilterAdjacency and rows.EDGE_OK is no_filter:
        rows = rows._atlas
    return [*iter(G._node)], rows  # Without `iter`, a view would first go through its nodes to count them.


def size_to_read(G: Any) -> int:
    """The number of nodes, or for a view that of its base graph, since a view counts its own one by one."""
    return len(getattr(G, "_graph", G))


def are_few(nodes: Sized, G: Any) -> bool:
    """Whether these nodes are quicker to read one by one than with the whole graph."""
    return _LOCAL_READ_PENALTY * len(nodes) <= size_to_read(G)


def snapshot(G: Any) -> Snapshot | None:
    """A compiled copy of the graph. None if it is not plain, so that only NetworkX can read it."""
    nodes, rows = parts_of(G)
    return None if rows is G else Snapshot(nodes, rows)


def tiny_graph(nodes: list[Any], rows: Any, independent: bool = False) -> Direct | None:
    return Direct.of_networkx(nodes, rows, tiny_items(len(nodes), independent))


def plain(G: Any) -> Any:
    """The graph, or else a copy that may be read straight from its dictionaries."""
    if is_plain(G):
        return G
    copy = nx.DiGraph() if G.is_directed() else nx.Graph()
    copy.add_nodes_from((u, {}) for u in G)
    copy.add_edges_from((u, v) for u in G for v in G[u])
    return copy
