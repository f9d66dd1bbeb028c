"""Reads only the part of a graph that a clique with some given nodes can use."""

import math
import operator
from collections.abc import Collection, Sequence
from functools import reduce
from typing import Any

import numpy as np

from nx_mct._native.neighbour_lists import from_rows
from nx_mct._native.subgraph import induced
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.extras import is_instance
from nx_mct.graph import Graph
from nx_mct.inputs.plain import is_plain
from nx_mct.inputs.reader import MISSING, Reader
from nx_mct.inputs.source import Source
from nx_mct.inputs.weights import is_in_order, read_weights

_CACHE_KEY = "nx_mct"


def load_around(G: Any, weight: Any, required: Any, others: Any = ()) -> Source | None:
    """The subgraph on `required`, their common neighbours and `others`, in the graph's order.

    None if only the whole graph can be read, or if an argument is faulty: `load` then names the fault.
    """
    try:
        if not len(required):
            return None
        if isinstance(G, Graph):
            reader: _Subgraph = _GraphSubgraph(G, required, others)
        elif _is_plain_networkx(G):
            reader = _NetworkXSubgraph(G, required, others)
        else:
            return None
    except (KeyError, TypeError):
        return None
    if weight is not None and is_in_order(weight):
        is_flat = type(weight) in (list, tuple) or (type(weight) is np.ndarray and weight.ndim == 1)
        if not is_flat or len(weight) != len(G):
            return None
        weight = [weight[v] for v in reader.vertices.tolist()]
    return Source(reader, None if weight is None else read_weights(reader, weight))


class _Subgraph(Reader):
    vertices: Vertices
    """The subgraph's vertices, as the whole graph numbers them."""


class _GraphSubgraph(_Subgraph):
    def __init__(self, graph: Graph, required: Collection[Any], others: Collection[Any]) -> None:
        self._graph, adjacency, labels = graph, graph._adjacency, graph._labels
        named = [graph._vertex_of(node) for node in (*required, *others)]
        common = reduce(_in_both, sorted(map(adjacency.row, named[: len(required)]), key=len))
        self.vertices = np.array(sorted({*named, *common.tolist()}), np.int32)
        self.nodes = self.vertices.tolist() if labels is None else [labels[v] for v in self.vertices.tolist()]
        self.is_whole_sparse = adjacency.is_sparse

    def attribute(self, name: Any) -> Sequence[Any]:
        values = self._graph._attributes.get(name)
        return [MISSING if values is None else values[v] for v in self.vertices.tolist()]

    def read(self, deadline: float) -> Adjacency:
        return induced(self._graph._adjacency, self.vertices)


def _in_both(shorter: Vertices, longer: Vertices) -> Vertices:
    found: Vertices = shorter[longer.take(longer.searchsorted(shorter), mode="clip") == shorter]
    return found


class _Positions(dict[Any, int]):
    """The vertex of each node. It is kept in NetworkX's cache, which every edit of the graph clears."""

    __slots__ = ("is_sparse", "nodes")

    def __init__(self, rows: dict[Any, Any], nodes: dict[Any, Any]) -> None:
        self.nodes = list(nodes)
        n = len(self.nodes)
        super().__init__(zip(self.nodes, range(n), strict=True))
        ends = sum(map(len, rows.values())) - sum(map(operator.contains, rows.values(), rows))
        self.is_sparse = 10 * ends <= n * (n - 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()  # A pickled NetworkX graph must load without this package.


class _NetworkXSubgraph(_Subgraph):
    nodes: list[Any]

    def __init__(self, graph: Any, required: Collection[Any], others: Collection[Any]) -> None:
        self._graph, cache = graph, graph.__networkx_cache__
        positions = cache.get(_CACHE_KEY)
        if type(positions) is not _Positions or len(positions) != len(graph):
            positions = cache[_CACHE_KEY] = _Positions(graph._adj, graph._node)
        common, *rows = sorted((graph._adj[node] for node in required), key=len)
        for row in rows:
            common = [node for node in common if node in row]
        order = sorted({positions[node] for node in (*required, *others, *common)})
        self.vertices, self.is_whole_sparse = np.array(order, np.int32), positions.is_sparse
        self.nodes = [positions.nodes[v] for v in order]

    def attribute(self, name: Any) -> list[Any]:
        return [self._graph._node[node].get(name, MISSING) for node in self.nodes]

    def read(self, deadline: float) -> Adjacency:
        return self._read(self.nodes, deadline)

    def read_among(self, vertices: Vertices) -> Adjacency:
        return self._read([self.nodes[v] for v in vertices.tolist()], math.inf)

    def _read(self, nodes: list[Any], deadline: float) -> Adjacency:
        rows = [self._graph._adj[node] for node in nodes]
        # For a hub, a look-up of each node is cheaper than its whole row. One costs about four entries.
        long = 4 * len(nodes)
        rows = [row if len(row) <= long else filter(row.__contains__, nodes) for row in rows]
        return from_rows(nodes, rows, deadline, False)


def _is_plain_networkx(G: Any) -> bool:
    """A view does not count, since an edit of its base graph would not clear the view's cache."""
    return (
        is_instance(G, "networkx", "Graph")
        and not G.is_directed()
        and is_plain(G)
        and type(G._adj) is type(G._node) is type(getattr(G, "__networkx_cache__", None)) is dict
        and not hasattr(G, "_graph")
    )
