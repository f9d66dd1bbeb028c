"""One interface to every kind of graph: its labels and weights at once, and its edges on demand."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_mct.adjacency import Adjacency, Cliques, Vertices
from nx_mct.inputs.objects import reader_of
from nx_mct.inputs.reader import Reader
from nx_mct.inputs.weights import read_weights


class Source:
    """A user's graph, seen as the vertices 0..n-1 in the graph's own order."""

    __slots__ = ("_reader", "cover_weights", "is_sparse", "n", "started", "weights")
    is_sparse: bool
    """Whether the whole graph's density is at most 0.1. `adjacency` sets it."""

    cover_weights: list[int | float] | None
    """For a vertex cover, the user's weights. `weights` then has 0 for each node that the cover must hold."""

    def __init__(
        self,
        reader: Reader,
        weights: list[int | float] | None = None,
        cover_weights: list[int | float] | None = None,
    ) -> None:
        self._reader = reader
        self.n = len(reader.nodes)
        self.started: float | None = None  # when the time limit began to count, if before `solve` was called
        self.weights, self.cover_weights = weights, cover_weights

    @property
    def cliques(self) -> Cliques | None:
        return self._reader.cliques

    def labels_of(self, vertices: Vertices | Iterable[int]) -> list[Any]:
        nodes = self._reader.nodes
        numbers: list[int] = vertices.tolist() if isinstance(vertices, np.ndarray) else list(vertices)
        return (
            numbers
            if type(nodes) is range and nodes == range(self.n)
            else list(map(nodes.__getitem__, numbers))
        )

    def vertices_of(self, nodes: Iterable[Any], argument_name: str) -> Vertices:
        """The vertices with these labels, in the order given."""
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            example = "() for none" if nodes is None else f"[{nodes!r}]"
            raise TypeError(f"{argument_name} must be a collection of nodes, such as {example}")
        if getattr(nodes, "dtype", None) == np.bool_:
            raise TypeError(f"{argument_name} must list nodes, not be a mask: use np.flatnonzero")
        found: dict[Any, int] = {}
        for node in nodes:
            try:
                if node in found:
                    raise ValueError(f"{argument_name} has node {node!r} twice")
            except TypeError:
                raise ValueError(f"{argument_name} has {node!r}, which is not a node of the graph") from None
            found[node] = -1
        if found:
            found.update((node, v) for v, node in enumerate(self._reader.nodes) if node in found)
        for node, v in found.items():
            if v < 0:
                raise ValueError(f"{argument_name} has {node!r}, which is not a node of the graph")
        return np.array(list(found.values()), np.int32)

    def adjacency_among(self, vertices: Vertices) -> Adjacency:
        return self._reader.read_among(vertices)

    def adjacency(self, deadline: float = math.inf, *, only_maximum: bool = False) -> Adjacency:
        """Reads the edges, or raises `Expired`.

        With `only_maximum`, nodes that lie in no maximum-weight clique may be left isolated.
        """
        if only_maximum:
            adjacency, self.is_sparse = self._reader.read_for_maximum(deadline, self.weights)
        else:
            adjacency = self._reader.read(deadline)
            whole = self._reader.is_whole_sparse
            self.is_sparse = adjacency.is_sparse if whole is None else whole
        return adjacency


def load(G: Any, weight: Any = None) -> Source:
    """Checks the type of `G` and its weights, in O(n). No edge is read yet. A `Source` stays as it is."""
    if type(G) is Source:
        return G
    reader = reader_of(G)
    return Source(reader, None if weight is None else read_weights(reader, weight))
