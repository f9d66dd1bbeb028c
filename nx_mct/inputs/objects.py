"""Chooses the reader for a graph object."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_mct._native.edges import from_pairs
from nx_mct.adjacency import Adjacency
from nx_mct.graph import Graph
from nx_mct.inputs.reader import MISSING, Reader


class GraphReader(Reader):
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.nodes = range(len(graph)) if graph._labels is None else graph._labels

    def attribute(self, name: Any) -> Sequence[Any]:
        values = self._graph._attributes.get(name)
        return [MISSING] * len(self.nodes) if values is None else values

    def read(self, deadline: float) -> Adjacency:
        return self._graph._adjacency


class NetworkXReader(Reader):
    def __init__(self, graph: Any) -> None:
        if graph.is_directed():
            raise nx.NetworkXNotImplemented("not implemented for directed type: pass G.to_undirected()")
        self._graph = graph
        self.nodes = list(graph)

    def attribute(self, name: Any) -> Sequence[Any]:
        return [self._graph._node[node].get(name, MISSING) for node in self.nodes]

    def read(self, deadline: float) -> Adjacency:
        index = {node: v for v, node in enumerate(self.nodes)}
        ends = [index[end] for edge in self._graph.edges() for end in edge]
        return from_pairs(np.array(ends, np.int32).reshape(-1, 2), len(index), deadline)


def reader_of(G: Any) -> Reader:
    if isinstance(G, nx.Graph):
        return NetworkXReader(G)
    if isinstance(G, Graph):
        return GraphReader(G)
    raise TypeError(f"G must be a NetworkX graph or an nx_mct.Graph, not {type(G).__name__}")
