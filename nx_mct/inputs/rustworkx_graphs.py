"""Reads rustworkx graphs. Their nodes are the node indices, in which removals leave holes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.edges import from_pairs
from nx_mct._native.neighbour_lists import from_calls
from nx_mct.adjacency import Adjacency
from nx_mct.inputs.reader import MISSING, Reader

_LONG_ROW = 1000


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

    def read(self, deadline: float) -> Adjacency:
        n = len(self.nodes)
        if 2 * self._graph.num_edges() > _LONG_ROW * n:
            # Slower, but in half the memory; on such a graph the search takes the time.
            return from_calls(list(self.nodes), self._graph.neighbors, deadline)
        return from_pairs(self._pairs(), n, deadline)

    def _pairs(self) -> NDArray[np.int32]:
        ends = np.asarray(self._graph.edge_list()).reshape(-1, 2).astype(np.int32)
        if isinstance(self.nodes, range):
            return ends
        vertex_of = np.full(self.nodes[-1] + 1, -1, np.int32)
        vertex_of[self.nodes] = np.arange(len(self.nodes))
        return vertex_of[ends]
