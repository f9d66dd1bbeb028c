"""NetworkX's functions of chordal graphs. A graph with a self-loop is handed back to NetworkX."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from nx_mct._native.classics import Snapshot
from nx_mct.backend.reading import parts_of, snapshot

_NOT_CHORDAL = "Input graph is not chordal."


def is_chordal(G: Any) -> bool:
    if (graph := snapshot(G)) is None or graph.has_loops():
        return bool(nx.is_chordal(G, backend="networkx"))
    return graph.chordal_clique_number() is not None


def chordal_graph_treewidth(G: Any) -> int:
    if not (_is_simple(G) and G) or (graph := snapshot(G)) is None or graph.has_loops():
        return int(nx.chordal_graph_treewidth(G, backend="networkx"))
    if (size := graph.chordal_clique_number()) is None:
        raise nx.NetworkXError(_NOT_CHORDAL)
    return size - 1


def chordal_graph_cliques(G: Any) -> Iterator[frozenset[Any]]:
    nodes, rows = parts_of(G)
    if rows is G or not _is_simple(G) or (graph := Snapshot(nodes, rows)).has_loops():
        yield from nx.chordal_graph_cliques(G, backend="networkx")
        return
    cliques, has_failed = Snapshot(_in_turn(G, graph.components()), rows).chordal_cliques()
    yield from cliques
    if has_failed:
        raise nx.NetworkXError(_NOT_CHORDAL)


def _is_simple(G: Any) -> bool:
    return not (G.is_directed() or G.is_multigraph())


def _in_turn(G: Any, components: list[list[Any]]) -> list[Any]:
    """The nodes in the order in which NetworkX breaks ties, which is that of the sets that it builds."""
    whole = G._graph if hasattr(G, "_NODE_OK") else G  # NetworkX takes a view's subgraphs from its base.
    order, n = [], len(whole)
    for component in map(set, components):
        if 2 * len(component) < n:  # A subgraph this small shows its nodes in the order of a new set.
            shown = list(set(iter(component)))
        else:
            shown = list(filter(component.__contains__, whole))
        others = set(shown)
        others.remove(shown[0])
        order += [shown[0], *others]
    return order
