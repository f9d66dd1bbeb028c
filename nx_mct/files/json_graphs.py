"""Graphs in JSON: node-link and Cytoscape's, with the dialects that NetworkX refuses, and plain lists."""

import json
import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_mct.files import arrays, libraries, limits
from nx_mct.files.content import Content
from nx_mct.files.reading import Builder, Reading
from nx_mct.tables.faults import ONLY_FOR_TABLES, SEVERAL_GRAPHS, Fault, check_memory, quoted
from nx_mct.tables.options import Options
from nx_mct.tables.spelling import typed

_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)
_NO_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_ID_KEYS = ("id", "key", "name", "label")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"))
_MEMORY_PER_BYTE = 40


def read(content: Content, options: Options) -> Reading:
    data = content.whole_text()
    check_memory(len(data) * _MEMORY_PER_BYTE)
    # Python's parser recurses in C, which a small stack does not survive.
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NO_BRACKETS), np.uint8)
    limits.check_nesting("JSON", int(np.cumsum((brackets & 2).astype(np.int8) - 1).max(initial=0)))
    with libraries.faults_of("JSON"):
        top = json.loads(data.decode())
        rows = top if isinstance(top, list) else []
        is_square = len(rows) > 2 and all(isinstance(row, list) and len(row) == len(rows) for row in rows)
        if is_square and (array := np.array(rows)).dtype.kind in "biuf":
            return arrays.reading_of(array, "JSON", options)
        if options.are_for_a_table:
            raise Fault(ONLY_FOR_TABLES.format("a graph in JSON"))
        return _reading(top)


def _reading(top: Any) -> Reading:
    if isinstance(top, dict) and "nodes" not in top:
        if isinstance(top.get("graphs"), list) and len(top["graphs"]) > 1:
            raise Fault(SEVERAL_GRAPHS)
        if isinstance(top.get("graphs"), list) and top["graphs"]:
            return _reading(top["graphs"][0])
        if "elements" in top or isinstance(top.get("graph"), dict):
            return _reading(top.get("elements", top.get("graph")))
    if isinstance(top, list):
        return _of_list(top)
    if not isinstance(top, dict):
        raise Fault("the JSON holds no graph")
    lists = [top[key] for key in ("links", "edges") if top.get(key)]
    if len(lists) > 1 and lists[0] != lists[1]:
        raise Fault("the JSON has both 'links' and 'edges', and they differ: delete one")
    if top.keys() & {"links", "edges", "adjacency"} or top.keys() <= {
        "nodes",
        "directed",
        "multigraph",
        "graph",
    }:
        return _node_link(top.get("nodes"), lists[0] if lists else [], top.get("adjacency"))
    if "nodes" in top or not all(isinstance(row, list | dict) for row in top.values()):
        raise Fault(f"expected 'nodes' with 'links' or 'edges', but the keys are {quoted(', '.join(top))}")
    return _of_mapping(top)


def _of_list(items: list[Any]) -> Reading:
    if all(isinstance(item, dict) for item in items):
        is_edge = [_end_keys(_record(item)) is not None for item in items]
        nodes = [item for item, edge in zip(items, is_edge, strict=True) if not edge]
        if any("data" not in node for node in nodes):
            raise Fault(f"expected an edge with a 'source' and a 'target', but found {_shown(nodes[0])}")
        return _node_link(nodes or None, [item for item, edge in zip(items, is_edge, strict=True) if edge])
    return _node_link(None, items)


def _of_mapping(rows: dict[str, Any]) -> Reading:
    """A mapping of nodes to neighbours. Its keys are strings, even where the lists have numbers."""
    builder = Builder()
    for node in rows:
        builder.vertex(node)
    for node, row in rows.items():
        for other in row:
            if not isinstance(other, str | int):
                raise Fault(f"expected the neighbours of {quoted(node)}, but found {_shown(other)}")
            builder.ends += builder.vertex(node), builder.vertex(str(other))
    if len(builder.vertex_of) > len(rows) and not all(isinstance(row, list) for row in rows.values()):
        raise Fault(f"expected 'nodes' with 'links' or 'edges', but the keys are {quoted(', '.join(rows))}")
    return Reading(builder.parts(typed(list(map(str, builder.vertex_of)))), "JSON lists of neighbours")


def _shown(value: Any) -> str:
    return quoted(json.dumps(value))


def _record(item: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape, graphology and JGF keep the attributes a level down."""
    inner = (item[key] for key in ("data", "attributes", "metadata") if isinstance(item.get(key), dict))
    return {**next(inner, {}), **item}


def _end_keys(record: dict[str, Any]) -> tuple[str, str] | None:
    return next((keys for keys in _END_KEYS if keys[0] in record and keys[1] in record), None)


def _id(value: Any) -> Hashable:
    if isinstance(value, list):  # NetworkX writes a tuple as a list
        return tuple(map(_id, value))
    if isinstance(value, dict):  # d3 puts the node itself in a link
        return _id(next((value[key] for key in (*_ID_KEYS, "index") if key in value), None))
    if value is None or value != value:
        raise Fault(f"a node cannot be {_shown(value)}")
    node: Hashable = value
    return node


def _ends(edge: Any) -> list[Hashable]:
    if isinstance(edge, list) and 2 <= len(edge) <= 3:
        return [_id(end) for end in edge[:2]]
    if isinstance(edge, dict) and (keys := _end_keys(record := _record(edge))):
        return [_id(record[key]) for key in keys]
    raise Fault(f"expected an edge with a 'source' and a 'target', but found {_shown(edge)}")


def _node_link(nodes: Any, edges: Any, adjacency: Any = None) -> Reading:
    builder = Builder()
    if isinstance(nodes, dict):
        nodes = [{**record, "id": node} for node, record in nodes.items()]
    ends = [end for edge in edges for end in _ends(edge)]
    if not nodes:
        builder.ends = [builder.vertex(end) for end in ends]
        return Reading(builder.parts(), "JSON edges")
    records = [_record(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    key = next((key for key in _ID_KEYS if all(key in record for record in records)), None)
    ids = [_id(record[key]) for record in records] if key else []
    for node, row in zip(ids, adjacency, strict=True) if adjacency else ():
        ends += (end for other in row for end in (node, _id(other)))
    unique = len(set(ids)) == len(records)
    if key == "id" and not unique:
        raise Fault("two nodes have one id")
    for node, record in zip(ids if unique else range(len(records)), records, strict=True):
        builder.vertex(node, record)
    spelt = {str(node): v for node, v in builder.vertex_of.items()}
    by_id = [builder.vertex_of.get(end, spelt.get(str(end), -1)) for end in ends]
    positions = [end for end in ends if type(end) is int and 0 <= end < len(records)]
    # d3's links hold positions, unless the nodes have ids of that type.
    names_only = key != "id" and not builder.vertex_of.keys() >= set(ends)
    by_position = len(positions) == len(ends) and (names_only or -1 in by_id)
    if by_position and key == "id" and type(ids[0]) is int:
        raise Fault(f"an edge has {_shown(ends[by_id.index(-1)])}, which is no id, but could be a position")
    if not by_position and -1 in by_id:
        raise Fault(f"an edge has {_shown(ends[by_id.index(-1)])}, which is not among the nodes")
    builder.ends = positions if by_position else by_id
    return Reading(builder.parts(), "Cytoscape's JSON" if "data" in records[0] else "node-link JSON")
