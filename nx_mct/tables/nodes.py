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
    has_ids = not {*plain_names(header)}.isdisjoint(ID_NAMES)
    if (
        frame.index.name is not None
        or frame.index.dtype.kind not in "iu"
        or plain_names(header[:1]) == ["weight"]
    ):
        name = frame.index.name or ("index" if has_ids and frame.index.dtype.kind in "iu" else "id")
        return [str(name), *header], [frame.index.tolist(), *columns]
    return header, columns


def with_nodes(parts: Parts, header: Sequence[str], columns: Sequence[Sequence[Any]]) -> Parts:
    """Nodes that the graph lacks come after its own. Ids are compared as text, which a file has only."""
    names = plain_names(header)
    if not names:
        raise Fault("the table of nodes has no columns")
    vertex_of = {_text(label): v for v, label in enumerate(parts.labels)}
    choices = [names.index(name) for name in ID_NAMES if name in names]
    texts = {i: list(map(_text, columns[i])) for i in ([*choices, 0] if 0 not in choices else choices)}
    if {"fid", "iid"} <= {*names} and any(" " in label for label in vertex_of):
        families = map(_text, columns[names.index("fid")])
        texts[choices[0]] = list(map("{} {}".format, families, texts[names.index("iid")]))
    key = max(texts, key=lambda i: len(vertex_of.keys() & texts[i]))
    if vertex_of and vertex_of.keys().isdisjoint(texts[key]):
        raise Fault(
            f"the table of nodes has none of the graph's, such as {quoted(next(iter(vertex_of)))}, "
            f"in its column {quoted(header[key])}: call the column of ids 'id'"
        )
    if texts[key] and is_total(texts[key][-1]) and texts[key][-1] not in vertex_of:
        raise Fault(
            f"the last row of the table of nodes, {quoted(texts[key][-1])}, looks like totals: delete it"
        )
    row_of: dict[int, int] = {}
    new: list[Any] = []
    for row, (text, node) in enumerate(zip(texts[key], columns[key], strict=True)):
        if not text:
            raise Fault(f"row {row + 1} of the table of nodes has no id")
        if text not in vertex_of:
            vertex_of[text] = len(parts.labels) + len(new)
            new.append(node if str(node) == text else text)
        other = row_of.setdefault(vertex_of[text], row)
        if other != row and any(column[other] != column[row] for column in columns):
            raise Fault(f"the table of nodes has {quoted(text)} twice, with different values")
    labels = [*parts.labels, *_typed_like(parts.labels, new)]
    attributes = {name: [*values, *[None] * len(new)] for name, values in parts.attributes.items()}
    for i, column in enumerate(columns):
        name = "weight" if names[i] == "weight" else header[i]
        if i != key:
            old = attributes.get(name) or [None] * len(labels)
            attributes[name] = [
                number_or_text(column[row_of[v]]) if v in row_of else old[v] for v in range(len(labels))
            ]
    offsets, neighbours = parts.adjacency
    return Parts(
        Adjacency(np.pad(offsets, (0, len(new)), "edge"), neighbours), labels, attributes, parts.loops
    )


def _text(node: Any) -> str:
    is_whole = isinstance(node, float) and node.is_integer()
    return "" if node is None else look_of(str(int(node) if is_whole else node))


def _typed_like(labels: Sequence[Any], nodes: list[Any]) -> list[Any]:
    if labels and all(isinstance(label, str) for label in labels):
        return list(map(str, nodes))
    return [int(node) if isinstance(node, str) and INTEGER.fullmatch(node) else node for node in nodes]
