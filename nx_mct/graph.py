"""The package's own compact graph."""

import math
import operator
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import islice
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.edges import MAX_VERTICES, from_pairs
from nx_mct.adjacency import Adjacency, Cliques, Vertices, loops_in

if TYPE_CHECKING:
    from nx_mct.tables.parts import Parts

_EDGES_PER_BATCH = 1 << 14


class Graph:
    """A compact, immutable, undirected graph: 8 bytes a node and 8 an edge.

    Make one with `as_graph`, `read_graph` or one of the ``Graph.from_`` methods.
    ``len(graph)`` is its number of nodes.
    """

    __slots__ = ("_adjacency", "_attributes", "_cliques", "_labels", "_loops", "_vertices")
    _adjacency: Adjacency
    _labels: Sequence[Any] | None  # None stands for the labels 0..n-1.
    _attributes: Mapping[str, Sequence[Any]]
    _cliques: Cliques | None  # `from_sets` records a clique for each element that sets have in common.
    _loops: Vertices | None  # These vertices had a self-loop, which only a vertex cover heeds.
    _vertices: dict[Any, int]  # The vertex of each label. The first call of `_vertex_of` builds it.

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("make a Graph with as_graph, read_graph, Graph.from_edges or Graph.from_sets")

    @classmethod
    def _of(
        cls,
        adjacency: Adjacency,
        labels: Sequence[Any] | None = None,
        attributes: Mapping[str, Sequence[Any]] = MappingProxyType({}),
        cliques: Cliques | None = None,
        loops: Vertices | None = None,
    ) -> "Graph":
        graph = object.__new__(cls)
        for array in adjacency if adjacency.bits is None else (adjacency.offsets, adjacency.bits):
            array.flags.writeable = False
        for array in cliques or ():
            array.flags.writeable = False
        object.__setattr__(graph, "_adjacency", adjacency)
        object.__setattr__(graph, "_labels", labels)
        object.__setattr__(graph, "_attributes", dict(attributes))
        object.__setattr__(graph, "_cliques", cliques)
        object.__setattr__(graph, "_loops", loops)
        return graph

    @classmethod
    def _of_parts(cls, parts: "Parts") -> "Graph":
        return cls._of(parts.adjacency, parts.labels, parts.attributes, loops=parts.loops)

    @classmethod
    def from_edges(cls, edges: Iterable[Any], n: int | None = None) -> "Graph":
        """The graph on the nodes 0..n-1 with these edges, in time and memory O(n + m).

        Parameters
        ----------
        edges : (m, 2) array or iterable of pairs
            Node numbers. Directions and repeats are ignored, and so are loops, except by a vertex cover.
        n : int, optional
            The number of nodes. By default, one more than the largest node in `edges`.

        Raises
        ------
        TypeError, ValueError
            If an edge is not a pair of whole numbers from 0 to n - 1.
        """
        if n is not None:
            if isinstance(n, bool) or not hasattr(n, "__index__"):
                raise TypeError(f"n must be an integer or None, not {n!r}")
            n = operator.index(n)
        if hasattr(edges, "is_directed"):  # iterating would give its nodes, which may be pairs too
            raise TypeError("edges is a whole graph: pass its edges, or give the graph itself to the solver")
        pairs = _array_pairs(edges) if hasattr(edges, "__array__") else _iterable_pairs(edges)
        if n is None:
            n = int(pairs.max()) + 1 if len(pairs) else 0
        return cls._of(from_pairs(pairs, n), loops=loops_in(pairs))

    @classmethod
    def from_sets(cls, sets: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]]) -> "Graph":
        """The graph with a node for each set, in which two are adjacent if they share an element.

        Its independent sets are the choices of disjoint sets. An element that k sets share costs time O(k^2).

        Parameters
        ----------
        sets : iterable or mapping of iterables
            Their elements are any hashable objects. The nodes are a mapping's keys, or else 0..n-1.

        Raises
        ------
        TypeError, ValueError
            If a set is a string or no collection, or an element is unhashable or NaN.
        """
        from nx_mct._native.set_systems import intersection_graph

        labels, values = _labelled_sets(sets)
        adjacency, cliques = intersection_graph(*_numbered_elements(labels, values))
        return cls._of(adjacency, labels, cliques=cliques)

    @classmethod
    def from_table(
        cls,
        table: Any,
        source: Hashable = None,
        target: Hashable = None,
        *,
        nodes: Any = None,
        bipartite: bool | None = None,
        min_score: float | None = None,
        max_score: float | None = None,
        score: Hashable = None,
        absolute: bool = False,
    ) -> "Graph":
        """The graph of a table of edges or scores, whose labels are sorted if they can be; or of a matrix.

        Parameters
        ----------
        table : DataFrame or array
            A pandas or Polars frame, or an Arrow table. A NumPy array is a matrix.
        source, target : column names, optional
            The columns that hold the two ends. By default they are the first two, unless the header names
            others.
        nodes : str, path or DataFrame, optional
            A table of nodes. Its ids add the nodes that have no edge, and its other columns are attributes.
        bipartite : bool, optional
            Whether the two columns, or a matrix's rows and columns, are different nodes. If the two sides
            share a label, all become ``(0, x)`` and ``(1, x)``.
        min_score, max_score : float, optional
            The rows or cells whose scores are within these, ends included, are the edges. Every node stays.
        score : column name, optional
            The column of scores, unless the table is a known one or has no other column.
        absolute : bool
            Compare the sizes of the scores, whatever their signs.

        Raises
        ------
        KeyError, TypeError, ValueError
            If a column is absent, a node is missing or unhashable, the choice of columns is in doubt, or the
            table scores every pair and has no cut-off.
        """
        from nx_mct.tables import faults, frames, options

        if (source is None) != (target is None):
            raise TypeError("give both source and target, or neither")
        columns = None if source is None else (source, target)
        chosen = options.checked_options(bipartite, min_score, max_score, score, absolute, columns=columns)
        try:
            parts = frames.parts_of_object(table, chosen)
            if nodes is not None:
                from nx_mct.files.node_tables import with_table_of_nodes

                parts = with_table_of_nodes(parts, nodes)
        except faults.Fault as fault:
            arguments = ["table", *map(repr, columns or ()), *["bipartite=True"] * bool(bipartite)]
            raise fault.error("Graph.from_table", ", ".join(arguments)) from None
        return cls._of_parts(parts)

    @classmethod
    def from_correspondences(cls, source: Any, target: Any, tolerance: float) -> "Graph":
        """The consistency graph of matched points, whose cliques are matches that agree with one another.

        Node i is the match of ``source[i]`` with ``target[i]``. Nodes i and j are adjacent if their distances
        in the two differ by at most `tolerance`. It takes time O(d n^2), on the default number of threads,
        and n^2 bits.

        Parameters
        ----------
        source, target : (n, d) arrays
            The coordinates of the matched points.
        tolerance : float
            In the units of the coordinates.

        Raises
        ------
        TypeError, ValueError
            If the shapes differ, a coordinate is not a finite number, or `tolerance` is negative.
        """
        from nx_mct.correspondences import consistency_graph

        return cls._of(consistency_graph(source, target, tolerance))

    def _vertex_of(self, node: Any) -> int:
        """Raises KeyError or TypeError for what is not a node."""
        if self._labels is None or isinstance(self._labels, range):
            labels = range(len(self)) if self._labels is None else self._labels
            if operator.index(node) not in labels:
                raise KeyError(node)
            return labels.index(operator.index(node))
        if not hasattr(self, "_vertices"):
            object.__setattr__(self, "_vertices", dict(zip(self._labels, range(len(self)), strict=True)))
        return self._vertices[node]

    def __len__(self) -> int:
        return self._adjacency.n

    def __repr__(self) -> str:
        return f"<nx_mct.Graph with {self._adjacency.n:,} nodes and {self._adjacency.m:,} edges>"

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Graph is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Graph is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._adjacency, self._labels, self._attributes, self._cliques, self._loops)


def _array_pairs(edges: Any) -> NDArray[np.int32]:
    array = np.asarray(edges)
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        cure = ": transpose it" if array.ndim == 2 and len(array) == 2 else ""
        raise ValueError(f"edges must have the shape (m, 2), not {array.shape}{cure}")
    if type(edges) is not np.ndarray and np.ma.is_masked(edges):  # np.ma is slow to import
        raise ValueError("edges has masked entries: drop those rows, as np.ma.compress_rows does")
    if array.dtype.kind in "iuf" and array.size and 0 <= array.min() <= float(array.max()) < MAX_VERTICES:
        pairs = np.require(array, np.int32, "A")
        if array.dtype.kind != "f" or np.array_equal(pairs, array):
            return pairs
    return _iterable_pairs(row.tolist() for row in array)  # This slow path names the faulty edge.


def _iterable_pairs(edges: Iterable[Any]) -> NDArray[np.int32]:
    try:
        numbered = enumerate(edges)
    except TypeError:
        kind = type(edges).__name__
        raise TypeError(f"edges must be an (m, 2) array or an iterable of pairs, not {kind}") from None
    batches = [np.empty(0, np.int32)]
    while batch := [end for i, edge in islice(numbered, _EDGES_PER_BATCH) for end in _ends(i, edge)]:
        batches.append(np.array(batch, np.int32))
    return np.concatenate(batches).reshape(-1, 2)


def _ends(position: int, edge: Any) -> tuple[int, int]:
    try:
        u, v = edge
        ends = int(u), int(v)
    except (TypeError, ValueError, OverflowError):
        ends = None
    if ends is None or ends != (u, v) or not 0 <= min(ends) <= max(ends) < MAX_VERTICES:
        raise ValueError(f"edge {position} is {edge!r}, but must be two whole numbers, at least 0")
    return ends


def _labelled_sets(sets: Any) -> tuple[list[Any] | None, Iterable[Any]]:
    kind = type(sets).__name__
    if isinstance(sets, set | frozenset):
        raise TypeError(f"sets is a {kind}, which has no order to number the nodes by: pass a list")
    if not isinstance(sets, Iterable) or any(
        hasattr(sets, name) for name in ("is_directed", "columns", "nnz")
    ):
        raise TypeError(f"sets must be a sequence or mapping of sets, not {kind}")
    if not hasattr(sets, "items"):
        return None, sets
    labelled = dict(sets.items())
    if len(labelled) != len(sets):  # type: ignore[arg-type]
        raise ValueError("sets has a label twice")
    return list(labelled), labelled.values()


def _numbered_elements(
    labels: list[Any] | None, sets: Iterable[Any]
) -> tuple[NDArray[np.int64], NDArray[np.int32], int]:
    """The sets as compressed rows of numbers, and how many distinct elements there are."""
    offsets = [0]
    entries: list[Any] = []

    def name(position: int) -> str:
        return f"set {position if labels is None else labels[position]!r}"

    for position, elements in enumerate(sets):
        if isinstance(elements, np.ndarray):
            if elements.dtype == np.bool_:
                raise TypeError(f"{name(position)} must list elements, not be a mask: use np.flatnonzero")
            elements = elements.tolist()
        elif isinstance(elements, (str, bytes)):
            raise TypeError(f"{name(position)} is a string: put it in a list, or split it")
        try:
            entries.extend(elements)
        except TypeError as error:
            raise TypeError(f"{name(position)} must be a collection of elements: {error}") from error
        offsets.append(len(entries))
    if set(map(type, entries)) == {int}:  # small integers can be their own numbers
        own = np.array(entries)
        if 0 <= own.min() <= own.max() < min(2 * len(own), MAX_VERTICES):
            return np.array(offsets, np.int64), own.astype(np.int32), int(own.max()) + 1
    numbers: dict[Any, int] = {}
    try:
        for i, element in enumerate(entries):
            entries[i] = numbers.setdefault(element, len(numbers))
    except TypeError as error:
        raise TypeError(f"{name(bisect_right(offsets, i) - 1)} has a bad element: {error}") from error
    for element, number in numbers.items():
        if isinstance(element, float) and math.isnan(element):
            raise ValueError(f"{name(bisect_right(offsets, entries.index(number)) - 1)} has NaN: drop it")
    return np.array(offsets, np.int64), np.array(entries, np.int32), len(numbers)
