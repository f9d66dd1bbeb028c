"""GML, by NetworkX's reader."""

import re

from nx_mct.files import libraries
from nx_mct.files.content import Content
from nx_mct.files.reading import Builder, Reading

# A comment, or a key with its value or its bracket.
_ENTRY = re.compile(r'#.*|(?<![^\s\[\]"])([^\s\[\]"#]+)(?:\s*(?:(\[)|("[^"]*"))|\s+([^\s\[\]"#]+))')
_PLAIN_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)", re.ASCII)


def _plain(entry: re.Match[str]) -> str:
    """NetworkX refuses odd keys, values such as Inf or 1e-05, and blank lines in a string."""
    key, bracket, string, word = entry.groups()
    if key is None:
        return ""
    is_number = bool(word and _PLAIN_NUMBER.fullmatch(word))
    value = bracket or string or (word if is_number else f'"{word}"')
    value = " ".join(map(str.strip, value.split("\n")))
    if not re.fullmatch(r"[A-Za-z]\w*", key, re.ASCII) or key in (
        "key",
        "multigraph",
        "self",
        "node_for_adding",
    ):
        key = "unused"
    # NetworkX would refuse an edge that is listed twice. The line feeds keep the count of lines right.
    return (
        f"{key} {value} " + "multigraph 1 " * (key == "graph" and bool(bracket)) + "\n" * entry[0].count("\n")
    )


def read(content: Content) -> Reading:
    import networkx as nx

    with libraries.faults_of("GML"):
        G = nx.parse_gml(_ENTRY.sub(_plain, content.whole_text().decode()).split("\n"), label=None)
    builder = Builder()
    for node, record in G.nodes(data=True):
        builder.vertex(node, record)
    builder.ends = [builder.vertex_of[node] for edge in G.edges() for node in edge]
    labels = [label for _, label in G.nodes(data="label")]
    usable = all(isinstance(label, str | int | float) for label in labels) and len(set(labels)) == len(labels)
    return Reading(builder.parts(labels if usable else None), "GML")
