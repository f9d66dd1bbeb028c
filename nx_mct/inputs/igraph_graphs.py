"""Reads igraph graphs."""

import math
from functools import cache
from typing import Any

import igraph
import numpy as np
from numpy.typing import NDArray

from nx_mct._native.edges import MAX_VERTICES, from_pairs
from nx_mct._native.igraph_edges import copy_pairs
from nx_mct._native.neighbour_lists import from_calls
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.errors import warn_of_directions
from nx_mct.inputs.reader import MISSING, Reader

_KNOWN_LAYOUTS = ("0.10.", "1.")  # `copy_pairs` knows the memory layout of these versions of igraph's C core.


class IgraphReader(Reader):
    def __init__(self, graph: Any) -> None:
        if graph.is_directed():
            warn_of_directions()
        self._graph = graph
        self.nodes = range(graph.vcount())

    def attribute(self, name: Any) -> list[Any]:
        if name not in self._graph.vertex_attributes():
            return [MISSING] * len(self.nodes)
        return list(self._graph.vs[name])

    def attribute_names(self) -> list[str]:
        return list(self._graph.vertex_attributes())

    def read_among(self, vertices: Vertices) -> Adjacency:
        return from_calls(vertices.tolist(), self._graph.neighbors, math.inf)

    def read(self, deadline: float) -> Adjacency:
        n = len(self.nodes)
        pairs = _pairs(self._graph, n) if n <= MAX_VERTICES and layout_is_known() else None
        if pairs is None:
            # get_edgelist() is no slower, but takes over 100 bytes an edge.
            return from_calls(list(self.nodes), self._graph.neighbors, deadline)
        return from_pairs(pairs, n, deadline)

    def loops(self) -> list[int]:
        ends = np.subtract(self._graph.degree(), self._graph.degree(loops=False))
        return list(np.flatnonzero(ends).tolist())


def _pairs(graph: Any, n: int) -> NDArray[np.int32] | None:
    return copy_pairs(graph, graph.__graph_as_capsule(), n, graph.ecount())


@cache
def layout_is_known() -> bool:
    """Whether this igraph keeps its edges where `copy_pairs` looks, by its version and by a trial."""
    version = getattr(igraph, "__igraph_version__", "")
    if not version.startswith(_KNOWN_LAYOUTS) or not hasattr(igraph.Graph, "__graph_as_capsule"):
        return False
    arcs = [[5, 2], [0, 6], [3, 1]]
    pairs = _pairs(igraph.Graph(7, arcs, directed=True), 7)
    return pairs is not None and pairs.tolist() == arcs
