"""``nx.max_weight_clique``, with NetworkX's own rules for weights."""

from typing import Any

import networkx as nx

from nx_mct._native.neighbour_lists import from_calls
from nx_mct._native.weight_lists import plain_type, to_array
from nx_mct.adjacency import Adjacency
from nx_mct.api import solve
from nx_mct.backend.reading import parts_of, tiny_graph
from nx_mct.call import proven
from nx_mct.direct import optimum
from nx_mct.inputs.networkx_graphs import NetworkXReader
from nx_mct.inputs.plain import is_plain
from nx_mct.inputs.reader import MISSING, Reader
from nx_mct.inputs.source import Source

_OWN_TESTS = (nx.Graph.has_edge, nx.MultiGraph.has_edge)


class _Asker(Reader):
    """Reads a subclass, a proxy or a duck type as NetworkX does: through `nodes` and `has_edge`."""

    nodes: list[Any]

    def __init__(self, graph: Any) -> None:
        self._graph, self.nodes = graph, list(graph.nodes())

    def attribute(self, name: Any) -> list[Any]:
        records = (self._graph.nodes[node] for node in self.nodes)
        return [record[name] if name in record else MISSING for record in records]  # noqa: SIM401

    def read(self, deadline: float) -> Adjacency:
        graph, nodes = self._graph, self.nodes
        if getattr(graph.has_edge, "__func__", None) in _OWN_TESTS:
            # NetworkX's own `has_edge` looks in `_adj`, so there is no need to ask about each pair.
            known, rows = set(nodes), graph.has_edge.__self__._adj
            return from_calls(nodes, lambda u: [v for v in rows[u] if v in known], deadline)
        return from_calls(nodes, lambda u: [v for v in nodes if graph.has_edge(u, v)], deadline)


def max_weight_clique(
    G: Any, weight: Any = "weight", *, time_limit: float | None = None, threads: int | None = None
) -> tuple[list[Any], int]:
    if time_limit is None and threads is None and (found := _directly(G, weight)) is not None:
        return found
    reader = NetworkXReader(G) if is_plain(G) else _Asker(G)
    source = Source(reader, None if weight is None else _integer_weights(reader, weight))
    result = proven(solve(source, time_limit=time_limit, threads=threads))
    return result.nodes, int(result.weight)


def _directly(G: Any, weight: Any) -> tuple[list[Any], int] | None:
    labels, rows = parts_of(G) if isinstance(G, nx.Graph) else ([], G)
    if rows is G or (graph := tiny_graph(labels, rows)) is None:
        return None
    if weight is None:
        nodes = optimum(graph)
        return None if nodes is None else (nodes, len(nodes))
    records = G._node
    values = [records[node].get(weight) for node in labels]
    if plain_type(values) is not int or (weights := to_array(values)).dtype.hasobject:
        return None
    nodes = optimum(graph, False, weights)
    return None if nodes is None else (nodes, sum([records[node][weight] for node in nodes]))


def _integer_weights(reader: Reader, name: Any) -> list[int | float]:
    values = list(reader.attribute(name))
    if plain_type(values) is int:
        return values
    for node, value in zip(reader.nodes, values, strict=True):
        if value is MISSING:
            raise KeyError(f"Node {node!r} does not have the requested weight field.")
        if not isinstance(value, int):
            raise ValueError(f"The {name!r} field of node {node!r} is not an integer.")
    return [int(value) for value in values]
