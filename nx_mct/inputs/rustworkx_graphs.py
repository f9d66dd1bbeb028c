"""Reads rustworkx graphs. Their nodes are the node indices, in which removals leave holes."""

import math
import time
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.edges import from_pairs
from nx_mct._native.neighbour_lists import from_calls
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.errors import Expired
from nx_mct.inputs.reader import MISSING, Reader

_LONG_ROW = 1000  # Above this mean degree, memory matters more than reading time.
_ENDS_PER_BATCH = 1 << 15


class RustworkxReader(Reader):
    nodes: list[int] | range

    def __init__(self, graph: Any) -> None:
        self._graph = graph
        indices = np.asarray(graph.node_indices())
        has_holes = len(indices) and indices[-1] >= len(indices)
        self.nodes = indices.tolist() if has_holes else range(len(indices))

    def attribute(self, name: Any) -> list[Any]:
        return [
            payload.get(name, MISSING) if isinstance(payload, Mapping) else MISSING
            for payload in map(self._graph.get_node_data, self.nodes)
        ]

    def attribute_names(self) -> set[Any]:
        return {name for payload in self._graph.nodes() if isinstance(payload, Mapping) for name in payload}

    def read_among(self, vertices: Vertices) -> Adjacency:
        return from_calls([self.nodes[v] for v in vertices.tolist()], self._graph.neighbors, math.inf)

    def read(self, deadline: float) -> Adjacency:
        n = len(self.nodes)
        if 2 * self._graph.num_edges() > _LONG_ROW * n:
            # Reading row by row is slower, but takes half the memory, and the search will take longer still.
            return from_calls(list(self.nodes), self._graph.neighbors, deadline)
        return from_pairs(self._pairs(deadline), n, deadline)

    def loops(self) -> list[int]:
        return [v for v, node in enumerate(self.nodes) if self._graph.has_edge(node, node)]

    def _pairs(self, deadline: float) -> NDArray[np.int32]:
        vertex_of = np.full(self.nodes[-1] + 1 if self.nodes else 0, -1, np.int32)
        vertex_of[self.nodes] = np.arange(len(self.nodes))
        # np.asarray(edges) is faster, but the list and the array together take 32 bytes an edge.
        edges = self._graph.edge_list()
        ends, stream = np.empty(2 * len(edges), np.int32), chain.from_iterable(edges)
        for start in range(0, len(ends), _ENDS_PER_BATCH):
            if start and time.monotonic() >= deadline:
                raise Expired
            batch = ends[start : start + _ENDS_PER_BATCH]
            batch[:] = vertex_of[np.fromiter(stream, np.intp, len(batch))]
        return ends.reshape(-1, 2)
