"""A table of nodes: its ids add the isolated nodes, and its other columns become attributes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_mct.adjacency import Adjacency
from nx_mct.tables.faults import Fault, quoted
from nx_mct.tables.frames import objects_of
from nx_mct.tables.headers import plain_names
from nx_mct.tables.matrices import is_total
from nx_mct.tables.parts import Parts
from nx_mct.tables.spelling import INTEGER, look_of, number_or_text

ID_NAMES = ("id", "node", "node_id", "node id", "nodeid", "iid", "vertex", "name", "label")


def columns_of_frame(frame: Any) -> tuple[list[str], list[list[Any]]]:
    """An index that has a name, or is more than row numbers, comes first. A missing value is None."""
    header = list(map(str, frame.columns))
    columns = [objects_of(column, None).tolist() for _, column in frame.items()]
    names, index = plain_names(header), frame.index
    if index.name is None and index.dtype.kind in "iu" and names[:1] != ["weight"]:
        return header, columns
    return [str(index.name or "index"), *header], [index.tolist(), *columns]


def with_nodes(parts: Parts, header: Sequence[str], columns: Sequence[Sequence[Any]]) -> Parts:
    """Nodes that the graph lacks come after its own. Ids are compared as text, as a file has them."""
    vertex_of = {_text(label): v for v, label in enumerate(parts.labels)}
    key, ids = _ids(header, columns, vertex_of)
    row_of: dict[int, int] = {}
    new: list[Any] = []
    for row, (text, node) in enumerate(zip(ids, columns[key], strict=True)):
        if not text:
            raise Fault(f"row {row + 1} of the table of nodes has no id")
        if text not in vertex_of:
            if is_total(text) and row == len(ids) - 1:
                raise Fault(f"the table of nodes ends in {quoted(text)}, which looks like totals: delete it")
            vertex_of[text] = len(parts.labels) + len(new)
            new.append(node if str(node) == text else text)
        other = row_of.setdefault(vertex_of[text], row)
        if other != row and any(column[other] != column[row] for column in columns):
            raise Fault(f"the table of nodes has {quoted(text)} twice, with different values")
    labels = [*parts.labels, *_typed_like(parts.labels, new)]
    attributes = {name: [*values, *[None] * len(new)] for name, values in parts.attributes.items()}
    for i, (name, column) in enumerate(zip(header, columns, strict=True)):
        if i != key:
            values = attributes.setdefault(
                "weight" if name.lower() == "weight" else name, [None] * len(labels)
            )
            for v, row in row_of.items():
                values[v] = number_or_text(column[row])
    offsets, neighbours = parts.adjacency
    adjacency = Adjacency(np.pad(offsets, (0, len(new)), "edge"), neighbours)
    return Parts(adjacency, labels, attributes, parts.loops)


def _ids(
    header: Sequence[str], columns: Sequence[Sequence[Any]], nodes: dict[str, int]
) -> tuple[int, list[str]]:
    """The column that has most of the nodes, among the first and those named as ids; and its text."""
    names = plain_names(header)
    choices = [names.index(name) for name in ID_NAMES if name in names]
    choices += [i for i, name in enumerate(names) if name != "weight"][:1]
    if not choices:
        raise Fault("the table of nodes has no column of ids")
    texts = {i: list(map(_text, columns[i])) for i in choices}
    if {"fid", "iid"} <= {*names} and any(" " in node for node in nodes):  # as in a kinship table
        families, own = map(_text, columns[names.index("fid")]), names.index("iid")
        texts[own] = list(map("{} {}".format, families, texts[own]))
    key = max(texts, key=lambda i: len(nodes.keys() & texts[i]))
    if nodes and nodes.keys().isdisjoint(texts[key]):
        raise Fault(
            f"the table of nodes has none of the graph's, such as {quoted(next(iter(nodes)))}, "
            f"in its column {quoted(header[key])}: call the column of ids 'id'"
        )
    return key, texts[key]


def _text(node: Any) -> str:
    is_whole = isinstance(node, float) and node.is_integer()
    return "" if node is None else look_of(str(int(node) if is_whole else node))


def _typed_like(labels: Sequence[Any], nodes: list[Any]) -> list[Any]:
    if labels and all(isinstance(label, str) for label in labels):
        return list(map(str, nodes))
    return [int(node) if isinstance(node, str) and INTEGER.fullmatch(node) else node for node in nodes]
