"""Chooses the reader for a graph object."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from nx_mct.adjacency import Adjacency
from nx_mct.extras import is_instance
from nx_mct.graph import Graph
from nx_mct.inputs.matrices import DenseReader, SparseReader
from nx_mct.inputs.reader import MISSING, Reader
from nx_mct.inputs.rustworkx_graphs import RustworkxReader


class GraphReader(Reader):
    def __init__(self, graph: Graph) -> None:
        self._graph, self.cliques = graph, graph._cliques
        self.nodes = range(graph._adjacency.n) if graph._labels is None else graph._labels

    def attribute(self, name: Any) -> Sequence[Any]:
        values = self._graph._attributes.get(name)
        return [MISSING] * len(self.nodes) if values is None else values

    def read(self, deadline: float) -> Adjacency:
        return self._graph._adjacency

    def loops(self) -> Sequence[int]:
        return () if self._graph._loops is None else self._graph._loops.tolist()


@cache  # an import statement in every call would slow tiny ones
def _networkx_reader() -> Callable[[Any], Reader]:
    from nx_mct.inputs.networkx_graphs import NetworkXReader

    return NetworkXReader


def reader_of(G: Any) -> Reader:
    if isinstance(G, Graph):
        return GraphReader(G)
    if is_instance(G, "networkx", "Graph"):
        return _networkx_reader()(G)
    if isinstance(G, np.ndarray):
        return DenseReader(G)
    if is_igraph(G):
        from nx_mct.inputs.igraph_graphs import IgraphReader

        return IgraphReader(G)
    if is_instance(G, "scipy.sparse", "sparray") or is_instance(G, "scipy.sparse", "spmatrix"):
        return SparseReader(G)
    if is_instance(G, "rustworkx", "PyGraph"):
        return RustworkxReader(G)
    if type(G).__module__.startswith(("polars", "pyarrow")) or is_instance(G, "pandas", "DataFrame"):
        from nx_mct.tables.frames import frame_of

        if (frame := frame_of(G)) is not None:
            return _frame_reader(frame)
    if is_instance(G, "rustworkx", "PyDiGraph"):
        raise TypeError("cliques are not defined on a directed rustworkx graph: pass G.to_undirected()")
    raise TypeError(
        "G must be a NetworkX, igraph or rustworkx graph, a SciPy or NumPy adjacency matrix, "
        f"a DataFrame or an nx_mct.Graph, not {type(G).__name__}{_cure(G)}"
    )


def _frame_reader(frame: Any) -> Reader:
    from nx_mct.tables import faults, frames, options

    try:
        matrix = frames.matrix_of(frame, options.Options())
    except faults.Fault as fault:
        raise ValueError(fault.cause) from None
    return DenseReader(matrix.cells, matrix.rows) if matrix else GraphReader(Graph.from_table(frame))


def as_graph(G: Any) -> Graph:
    """Read any graph that `solve` takes, once, in time O(n + m): its labels, node attributes and edges.

    Solving the `Graph` again, with the same or other weights, needs no conversion. Later changes to `G` do
    not reach it. A `Graph` is returned as it is.
    """
    if isinstance(G, Graph):
        return G
    reader = reader_of(G)
    attributes = {name: reader.attribute(name) for name in reader.attribute_names()}
    labels = None if isinstance(reader.nodes, range) else reader.nodes
    return Graph._of(reader.read(math.inf), labels, attributes, loops=np.array(reader.loops(), np.int32))


def is_igraph(G: Any) -> bool:
    return is_instance(G, "igraph", "Graph")


def _cure(G: Any) -> str:
    if isinstance(G, str | os.PathLike):
        return ": to read a file, use nx_mct.read_graph(path)"
    if isinstance(G, list | tuple | set):
        return ": use nx_mct.Graph.from_edges for edges, or np.array for the rows of a matrix"
    if isinstance(G, Mapping):
        return ": for a mapping of nodes to neighbours, use nx.Graph(G)"
    return ": use np.asarray(G) if it is a matrix" if hasattr(G, "__array__") else ""
