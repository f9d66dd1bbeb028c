"""GraphML and GEXF. NetworkX refuses many of their dialects, and files over attributes that we never use."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from nx_mct.files import libraries, limits
from nx_mct.files.content import Content
from nx_mct.files.reading import Builder, Reading
from nx_mct.tables.faults import SEVERAL_GRAPHS, Fault, line_at, quoted
from nx_mct.tables.spelling import number_or_text

_Keys = dict[str | None, tuple[str, str | None]]
"""The name and the type of each attribute, by its id."""


def _root(content: Content, kind: str) -> Element:
    """The root of a document that has one graph and no entities. The tags lose their namespaces."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf|UTF)([\w-]+)""", content.head)
    with libraries.faults_of(kind):
        if declared and not content.encoding:
            content = Content(content.file, declared[1].decode())
        data = re.sub(rb"^(\s*)<\?xml[^>]*>", rb"\1", content.whole_text())  # the text is UTF-8 by now
        if (position := data.find(b"<!ENTITY")) >= 0:
            raise Fault(
                "XML entities are not allowed: they can expand without limit", line_at(data, position)
            )
        root = fromstring(data)
    level, depth = [root], 0
    while level := [child for element in level for child in element]:
        limits.check_nesting(kind, depth := depth + 1)
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
    if len(graphs := root.findall("graph")) != 1:
        raise Fault(SEVERAL_GRAPHS if graphs else "the file has no graph")
    return root


def _declared(keys: Iterator[Element], title: str, kind: str) -> tuple[_Keys, dict[str, Any]]:
    """The attributes, and their defaults."""
    declared, defaults = {}, {}
    for key in keys:
        name, _ = declared[key.get("id")] = key.get(title) or key.get("id", ""), key.get(kind)
        for default in key.iterfind("default"):
            defaults[name] = _value(default.text, key.get(kind))
    return declared, defaults


def _value(text: str | None, kind: str | None) -> Any:
    """What is not of its type stays text: it is refused only if it is used as a weight."""
    if kind == "boolean":
        return (text or "").strip().lower() in ("true", "1")
    value = number_or_text(text)
    return float(text or 0) if kind in ("float", "double") and isinstance(value, int) else value


def _required(element: Element, attribute: str) -> str:
    if (value := element.get(attribute)) is None:
        raise Fault(f"a <{element.tag}> has no {attribute}: it has only {quoted(str(element.attrib))}")
    return value


def _reading(root: Element, builder: Builder, defaults: dict[str, Any], how: str) -> Reading:
    for edge in root.iter("edge"):
        builder.ends += (builder.vertex(_required(edge, end), defaults) for end in ("source", "target"))
    return Reading(builder.parts(), how)


def read_graphml(content: Content) -> Reading:
    root, builder = _root(content, "GraphML"), Builder()
    if root.find(".//hyperedge") is not None:
        raise Fault("this is a hypergraph: build its graph with Graph.from_sets")
    keys = (key for key in root.iterfind("key") if key.get("for", "all") in ("node", "all"))
    declared, defaults = _declared(keys, "attr.name", "attr.type")
    for node in root.iterfind(".//graph/node"):
        record = builder.records[builder.vertex(_required(node, "id"), defaults)]
        for data in node.iterfind("data"):
            name, kind = declared.get(data.get("key"), (data.get("key", ""), None))
            record[name] = _value(data.text, kind)
    return _reading(root, builder, defaults, "GraphML")


def read_gexf(content: Content) -> Reading:
    root, builder = _root(content, "GEXF"), Builder()
    groups = (group for group in root.iter("attributes") if group.get("class", "node") == "node")
    declared, defaults = _declared(
        (key for group in groups for key in group.iter("attribute")), "title", "type"
    )
    for node in root.iter("node"):
        record = builder.records[builder.vertex(_required(node, "id"), defaults)]
        for value in node.iterfind("attvalues/*"):
            key = value.get("for") or value.get("id", "")
            name, kind = declared.get(key, (key, None))
            record[name] = _value(value.get("value"), kind)
        if "label" in node.attrib:
            record.setdefault("label", node.get("label"))
    return _reading(root, builder, defaults, "GEXF")
