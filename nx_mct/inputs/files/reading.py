"""What a reader returns, and the ways to build its graph."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.edges import from_pairs
from nx_mct.adjacency import loops_in
from nx_mct.graph import Graph
from nx_mct.inputs.files import limits


class Reading(NamedTuple):
    graph: Graph
    how: str  # completes "read as ..."
    line: int | None = None  # where it starts, in a file that may hold several graphs


class Fit(NamedTuple):
    """A reading that a table's content allows."""

    reading: Reading
    format: str  # the one that asks for it
    certain: bool  # an edge list would not fit it by chance


def graph_of_pairs(
    pairs: NDArray[np.int32], labels: Sequence[Any], attributes: Mapping[str, Sequence[Any]] | None = None
) -> Graph:
    return Graph._of(from_pairs(pairs, len(labels)), labels, attributes or {}, loops=loops_in(pairs))


def graph_of_cells(rows: NDArray[Any], columns: NDArray[Any], labels: Sequence[Any]) -> Graph:
    """Of a matrix's non-zero cells. Its diagonal means nothing."""
    limits.check_memory(len(rows) * limits.BYTES_PER_EDGE)
    return Graph._of(from_pairs(np.stack([rows, columns], axis=1).astype(np.int32), len(labels)), labels)


def graph_of_rows(rows: Sequence[NDArray[Any]], labels: Sequence[Any]) -> Graph:
    """Of the non-zero columns in each row of a matrix."""
    heads = np.repeat(np.arange(len(rows), dtype=np.int32), list(map(len, rows)))
    return graph_of_cells(heads, np.concatenate([heads[:0], *rows]), labels)


class Builder:
    """Gathers a graph whose nodes have ids and attributes."""

    def __init__(self) -> None:
        self.vertex_of: dict[Hashable, int] = {}
        self.records: list[dict[str, Any]] = []
        self.ends: list[int] = []

    def vertex(self, node: Hashable, defaults: Mapping[str, Any] | None = None) -> int:
        """A new node gets the defaults."""
        v = self.vertex_of.setdefault(node, len(self.records))
        if v == len(self.records):
            self.records.append(dict(defaults or ()))
        return v

    def graph(self, labels: Sequence[Any] | None = None) -> Graph:
        """A node that lacks an attribute has None."""
        names = dict.fromkeys(name for record in self.records for name in record)
        limits.check_memory(len(names) * len(self.records) * 8 * limits.MEMORY_PER_BYTE)
        attributes = {name: [record.get(name) for record in self.records] for name in names}
        pairs = np.array(self.ends, np.int32).reshape(-1, 2)
        return graph_of_pairs(pairs, labels or list(self.vertex_of), attributes)


def number_or_text(text: str) -> int | float | str:
    """For the attributes of formats that have no types."""
    for kind in (int, float):
        try:
            value: int | float = kind(text)
        except ValueError:
            continue
        return value
    return text
