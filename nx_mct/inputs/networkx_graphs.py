"""Reads NetworkX graphs, multigraphs and views."""

import math
from collections.abc import Callable
from typing import Any

import networkx as nx
from networkx.classes.coreviews import FilterAdjacency, FilterAtlas, FilterMultiAdjacency
from networkx.classes.filters import no_filter

from nx_mct._native.neighbour_lists import from_calls, from_rows, lengths, values_at
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.inputs.degree_filter import possible_members
from nx_mct.inputs.plain import is_plain
from nx_mct.inputs.reader import MISSING, Reader

_NODES_TO_FILTER = 5000  # In a graph of fewer nodes, reading all rows costs less than choosing some.


class NetworkXReader(Reader):
    nodes: list[Any]

    def __init__(self, graph: Any) -> None:
        if graph.is_directed():
            raise nx.NetworkXNotImplemented(
                "not implemented for directed type: pass G.to_undirected(), with reciprocal=True "
                "if an edge needs both of its arcs"
            )
        self._graph, self._is_plain = graph, is_plain(graph)
        self.nodes = list(iter(graph))  # list(graph) would count a view's nodes first

    def attribute(self, name: Any) -> list[Any]:
        return [fields.get(name, MISSING) for fields in self._fields()]

    def attribute_names(self) -> set[Any]:
        return set().union(*self._fields())

    def _fields(self) -> list[Any]:
        if not self._is_plain:
            return [self._graph.nodes[node] for node in self.nodes]
        data = self._graph._node
        while type(data) is FilterAtlas:
            data = data._atlas
        return values_at(data, self.nodes)

    def read_among(self, vertices: Vertices) -> Adjacency:
        return from_calls([self.nodes[v] for v in vertices.tolist()], self._graph.__getitem__, math.inf)

    def read(self, deadline: float) -> Adjacency:
        return self._read(deadline, None, only_maximum=False)[0]

    def loops(self) -> list[int]:
        graph = self._graph
        rows = graph._adj if self._is_plain and type(graph._adj) is dict else graph
        return [v for v, node in enumerate(self.nodes) if node in rows[node]]

    def read_for_maximum(self, deadline: float, weights: list[int | float] | None) -> tuple[Adjacency, bool]:
        return self._read(deadline, weights, only_maximum=True)

    def _read(
        self, deadline: float, weights: list[int | float] | None, only_maximum: bool
    ) -> tuple[Adjacency, bool]:
        nodes, n = self.nodes, len(self.nodes)
        if (unfiltered := self._unfiltered()) is None:
            adjacency = from_calls(nodes, self._graph.__getitem__, deadline)
            return adjacency, adjacency.is_sparse
        mapping, edge_filter = unfiltered
        rows = values_at(mapping, nodes, deadline)
        closed = type(mapping) is dict and len(mapping) == n
        if only_maximum and n >= _NODES_TO_FILTER and edge_filter is None:
            degrees = lengths(rows)  # These may be too high: they count loops, and what a view hides.
            if degrees is not None and 10 * int(degrees.sum()) <= n * (n - 1):
                wanted = possible_members(nodes, rows, degrees, weights)
                return from_rows(nodes, rows, deadline, closed, wanted), True
        adjacency = from_rows(nodes, rows, deadline, closed, None, edge_filter)
        return adjacency, adjacency.is_sparse

    def _unfiltered(self) -> tuple[Any, Callable[[Any, Any], bool] | None] | None:
        """The mapping under any views, and the filter of edges that remains to apply.

        Filters of nodes need no applying, since a hidden node is not in `nodes`.
        None if the graph can be read only through ``graph[node]``.
        """
        if not self._is_plain:  # A subclass may, for example, store the complement.
            return None
        mapping, edge_filter = self._graph._adj, None
        while type(mapping) in (FilterAdjacency, FilterMultiAdjacency):
            if mapping.EDGE_OK is not no_filter:
                if edge_filter is not None or type(mapping) is FilterMultiAdjacency:
                    return None
                edge_filter = mapping.EDGE_OK
            mapping = mapping._atlas
        return mapping, edge_filter
