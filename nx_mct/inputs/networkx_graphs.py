"""Reads NetworkX graphs, multigraphs and views."""

from collections.abc import Callable
from typing import Any

import networkx as nx
from networkx.classes.coreviews import FilterAdjacency, FilterAtlas, FilterMultiAdjacency
from networkx.classes.filters import no_filter

from nx_mct._native.neighbour_lists import from_calls, from_rows, lengths, values_at
from nx_mct.adjacency import Adjacency
from nx_mct.inputs.degree_filter import possible_members
from nx_mct.inputs.reader import MISSING, Reader

_FEWEST_TO_FILTER = 2000  # nodes; below this, reading all costs less than choosing


class NetworkXReader(Reader):
    nodes: list[Any]

    def __init__(self, graph: Any) -> None:
        if graph.is_directed():
            raise nx.NetworkXNotImplemented(
                "not implemented for directed type: pass G.to_undirected(), with reciprocal=True "
                "if an edge needs both of its arcs"
            )
        self._graph = graph
        self.nodes = list(iter(graph))  # list(graph) would count a view's nodes first

    def attribute(self, name: Any) -> list[Any]:
        data = self._graph._node
        while type(data) is FilterAtlas:
            data = data._atlas
        return [fields.get(name, MISSING) for fields in values_at(data, self.nodes)]

    def read(self, deadline: float) -> Adjacency:
        unfiltered = self._unfiltered()
        if unfiltered is None:
            return from_calls(self.nodes, self._graph.__getitem__, deadline)
        mapping, edge_filter = unfiltered
        return from_rows(self.nodes, values_at(mapping, self.nodes, deadline), deadline, None, edge_filter)

    def read_for_maximum(self, deadline: float, weights: list[int | float] | None) -> tuple[Adjacency, bool]:
        n = len(self.nodes)
        unfiltered = self._unfiltered() if n >= _FEWEST_TO_FILTER else None
        if unfiltered is None or unfiltered[1] is not None:
            return super().read_for_maximum(deadline, weights)
        rows = values_at(unfiltered[0], self.nodes, deadline)
        degrees = lengths(rows)  # upper bounds: they count loops, and what a view hides
        if degrees is not None and 10 * int(degrees.sum()) <= n * (n - 1):
            wanted = possible_members(self.nodes, rows, degrees, weights)
            return from_rows(self.nodes, rows, deadline, wanted), True
        adjacency = from_rows(self.nodes, rows, deadline)
        return adjacency, adjacency.is_sparse

    def _unfiltered(self) -> tuple[Any, Callable[[Any, Any], bool] | None] | None:
        """The mapping under any views, and the filter of edges that remains to apply.

        Filters of nodes need no applying, since a hidden node is not in `nodes`.
        None if the graph can be read only through ``graph[node]``.
        """
        kind = type(self._graph)
        if kind.__getitem__ is not nx.Graph.__getitem__:  # such as a class that stores the complement
            return None
        mapping, edge_filter = self._graph._adj, None
        while type(mapping) in (FilterAdjacency, FilterMultiAdjacency):
            if mapping.EDGE_OK is not no_filter:
                if edge_filter is not None or type(mapping) is FilterMultiAdjacency:
                    return None
                edge_filter = mapping.EDGE_OK
            mapping = mapping._atlas
        return mapping, edge_filter
