"""GraphML, GML and graph6, by NetworkX's readers."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nx_mct._native.edges import from_pairs
from nx_mct.graph import Graph
from nx_mct.inputs.files import limits
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.faults import Fault
from nx_mct.text import printable

# Upper estimates of what NetworkX needs.
_MEMORY_PER_BYTE = 20
_MEMORY_PER_EDGE = 300

_GRAPH6_HEADER = b">>graph6<<"
_SEVERAL_GRAPHS = "the file has more than one graph: give each a file of its own"


def _whole(chunks: Iterator[bytes]) -> bytes:
    data = bytearray()
    for chunk in chunks:
        data += chunk
        limits.check_memory(len(data) * _MEMORY_PER_BYTE)
    return bytes(data)


def _counted_blocks(content: Content) -> Iterator[bytes]:
    for block in content.blocks():
        yield block
        content.line += block.count(b"\n")


def _parsed(kind: str, parse: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of ports and untyped keys, which do not matter here
            return parse()
    except MemoryError:
        raise
    except RecursionError:
        raise Fault(f"the {kind} is nested too deeply") from None
    except Exception as error:  # on bad input these readers raise nearly every kind
        place = re.search(r"(?:: line | at \()(\d+), (?:column )?\d+\)?$", str(error))
        cause = printable(str(error)[: place.start()] if place else error, 200)
        ended = "EOF" in cause or cause in ("no element found", "unclosed token")
        state = "cut off" if ended else f"not valid {kind}"
        raise Fault(f"the file is {state} ({cause})", int(place[1]) if place else None) from None


def _graph_of(G: Any, labels: list[Any] | None = None) -> Graph:
    """Directions, loops and parallel edges are dropped. A node that lacks an attribute has None."""
    vertex_of = {node: v for v, node in enumerate(G)}
    ends = np.fromiter((vertex_of[node] for edge in G.edges() for node in edge), np.int32)
    defaults = G.graph.get("node_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    records = [{**defaults, **record} for _, record in G.nodes(data=True)]
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_memory(len(names) * len(records) * 8 * _MEMORY_PER_BYTE)
    attributes = {name: [record.get(name) for record in records] for name in names}
    return Graph._of(from_pairs(ends.reshape(-1, 2), len(G)), labels or list(G), attributes)


def read_graphml(content: Content) -> Graph:
    import networkx as nx

    data = _whole(content.text_chunks())
    if content.encoding:  # it is UTF-8 by now, whatever it declares
        data = re.sub(rb"<\?xml[^>]*>", b"", data, count=1)
    if (position := data.find(b"<!ENTITY")) >= 0:
        raise Fault(
            "XML entities are not allowed: they can expand without limit", data.count(b"\n", 0, position) + 1
        )
    if second := re.search(rb"</graph>\s*<graph[\s>]", data):  # NetworkX would read only the first
        raise Fault(_SEVERAL_GRAPHS, data.count(b"\n", 0, second.end() - 1) + 1)
    data = data.lstrip()
    return _graph_of(_parsed("GraphML", lambda: nx.read_graphml(io.BytesIO(data))))


def read_gml(content: Content) -> Graph:
    import networkx as nx

    data = _whole(_counted_blocks(content))
    # Otherwise NetworkX refuses an edge that is listed twice.
    data = re.sub(rb"(?m)^([^#\"\n]*?\bgraph\s*\[)", rb"\1 multigraph 1 ", data, count=1)
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    G = _parsed("GML", lambda: nx.parse_gml(text.split("\n"), label=None))
    labels = [label for _, label in G.nodes(data="label")]
    usable = all(isinstance(label, str | int | float) for label in labels) and len(set(labels)) == len(labels)
    return _graph_of(G, labels if usable else None)


def read_graph6(content: Content) -> Graph:
    import networkx as nx

    found: tuple[bytes, int] | None = None
    for block in _counted_blocks(content):
        for word in re.finditer(rb"(?m)^[ \t]*([^#%\s].*)", block):
            line = content.line + 1 + block.count(b"\n", 0, word.start())
            if found:
                raise Fault(_SEVERAL_GRAPHS, line)
            if code := word[1].strip().removeprefix(_GRAPH6_HEADER):
                found = code, line
    if not found:
        raise Fault("the file has no graph")
    code, line = found
    if not re.fullmatch(rb"[?-~]+", code):
        raise Fault(
            "graph6 has only the characters from '?' to '~' (sparse6 and digraph6 are not read)", line
        )
    if len(code) != (expected := graph6_length(code)):
        state = "cut off" if len(code) < expected else "too long"
        raise Fault(f"the line is {state}: it has {len(code):,} characters, and needs {expected:,}", line)
    edges = int.from_bytes((np.frombuffer(code, np.uint8) - 63).data, "big").bit_count()
    limits.check_memory(edges * _MEMORY_PER_EDGE, line)
    return _graph_of(_parsed("graph6", lambda: nx.from_graph6_bytes(code)))


def graph6_length(code: bytes) -> int:
    """The length that the number of vertices at its start calls for."""
    start, stop = (2, 8) if code.startswith(b"~~") else (1, 4) if code.startswith(b"~") else (0, 1)
    n = 0
    for character in code[start:stop]:
        n = 64 * n + character - 63
    return stop + (n * (n - 1) // 2 + 5) // 6


READERS = {"graphml": read_graphml, "gml": read_gml, "graph6": read_graph6}
