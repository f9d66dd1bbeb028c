"""GraphML, by NetworkX's reader, and GEXF, of whose versions and dialects NetworkX refuses many."""

import io
import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, fromstring, tostring

from nx_mct.inputs.files import libraries, limits
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.faults import SEVERAL_GRAPHS, Fault, line_at, quoted
from nx_mct.inputs.files.reading import Builder, Reading

_GRAPH_TAG = re.compile(
    rb"<(/?)(?:\w+:)?graph(?:\s[^<>]*?)?(/?)>|<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL
)
# Ports, an edge's own direction, and keys that are for all elements or have no type.
_AWKWARD = re.compile(
    rb"""<(?:\w+:)?port\b | \sdirected\s*=
    | <(?:\w+:)?key\s (?: (?![^<>]*\bfor\s*=\s*["'](?!all)) | (?![^<>]*\b(?:attr|yfiles)\.type\s*=) )""",
    re.VERBOSE,
)
_GEXF_TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["integer", "long", "short", "byte", "biginteger", "int"], int),
    **dict.fromkeys(["float", "double", "bigdecimal"], float),
    "boolean": lambda text: text.lower() in ("true", "1"),
}


def _document(content: Content, kind: str) -> tuple[bytes, int]:
    """The text, which has one graph and no entities; and how many graphs are nested in that one."""
    data = content.whole_text()
    if content.encoding:  # it is UTF-8 by now, whatever it declares
        data = re.sub(rb"<\?xml[^>]*>", b"", data, count=1)
    if (position := data.find(b"<!ENTITY")) >= 0:
        raise Fault("XML entities are not allowed: they can expand without limit", line_at(data, position))
    depth = graphs = 0
    for tag in _GRAPH_TAG.finditer(data):
        if tag[1]:
            depth -= 1
        elif tag[1] is not None:
            if graphs and not depth:
                raise Fault(SEVERAL_GRAPHS, line_at(data, tag.start()))
            graphs, depth = graphs + 1, depth + (not tag[2])
            limits.check_nesting(kind, depth)
    return data.lstrip(), graphs - 1


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _all(root: Element, name: str) -> Iterator[Element]:
    return (element for element in root.iter() if _name(element) == name)


def _parsed(data: bytes, kind: str) -> Element:
    with libraries.faults_of(kind):
        root = fromstring(data)
    level, depth = [root], 0
    while level := [child for element in level for child in element]:
        depth += 1
        limits.check_nesting(kind, depth)
    return root


def read_graphml(content: Content) -> Reading:
    import networkx as nx

    data, nested = _document(content, "GraphML")
    with libraries.faults_of("GraphML"):
        if nested > 0 or _AWKWARD.search(data):
            data = tostring(_flattened(_parsed(data, "GraphML")))
        G = nx.read_graphml(io.BytesIO(data))
    return Reading(libraries.graph_of(G), "GraphML")


def _flattened(root: Element) -> Element:
    """NetworkX passes over nested graphs and the default of a key for all, and refuses mixed directions.

    It warns of ports and of keys without a type, neither of which matters here.
    """
    for key in _all(root, "key"):
        key.attrib.setdefault("attr.type", "string")
        if key.get("for", "all") == "all":
            key.set("for", "node")
    top = next(_all(root, "graph"))
    members = [element for element in top.iter() if _name(element) in ("node", "edge", "hyperedge")]
    for member in members:
        member[:] = [child for child in member if _name(child) not in ("graph", "port")]
        member.attrib.pop("yfiles.foldertype", None)
        member.attrib.pop("directed", None)
    top[:] = members
    return root


def read_gexf(content: Content) -> Reading:
    root = _parsed(_document(content, "GEXF")[0], "GEXF")
    if next(_all(root, "graph"), None) is None:
        raise Fault("the file has no graph")
    declared, defaults = {}, {}
    for group in _all(root, "attributes"):
        for key in _all(group, "attribute") if group.get("class", "node") == "node" else ():
            title, kind = key.get("title") or key.get("id", ""), _GEXF_TYPES.get(key.get("type", ""), str)
            declared[key.get("id")] = title, kind
            for default in _all(key, "default"):
                defaults[title] = _value(default.text or "", kind)
    builder = Builder()
    for node in _all(root, "node"):
        record = builder.records[builder.vertex(_required(node, "id"), defaults)]
        if "label" in node.attrib:
            record["label"] = node.get("label")
        for value in (value for child in node if _name(child) == "attvalues" for value in child):
            name = value.get("for") or value.get("id", "")
            title, kind = declared.get(name, (name, str))
            record[title] = _value(value.get("value", ""), kind)
    for edge in _all(root, "edge"):
        builder.ends += (builder.vertex(_required(edge, end), defaults) for end in ("source", "target"))
    return Reading(builder.graph(), "GEXF")


def _required(element: Element, attribute: str) -> str:
    if (value := element.get(attribute)) is None:
        raise Fault(f"a <{_name(element)}> has no {attribute}: it has only {quoted(str(element.attrib))}")
    return value


def _value(text: str, kind: Callable[[str], Any]) -> Any:
    """What is not of its type stays text: it is refused only if it is used as a weight."""
    try:
        return kind(text)
    except ValueError:
        return text
