"""GML, by NetworkX's reader."""

import re

from nx_mct.inputs.files import libraries
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.reading import Reading

# NetworkX takes 1e-05 for a 1 and a key called e. Strings and comments are passed over.
_BARE_EXPONENT = re.compile(rb'"[^"]*"|#.*|(?<![\w.])(\d+)(?=[eE][-+]?\d)')


def read(content: Content) -> Reading:
    import networkx as nx

    data = content.whole_text()
    if re.search(rb"\d[eE][-+]?\d", data):
        data = _BARE_EXPONENT.sub(lambda found: found[1] + b"." if found[1] else found[0], data)
    # Otherwise NetworkX refuses an edge that is listed twice.
    data = re.sub(rb"(?m)^((?:[^#\"\n]|\"[^\"\n]*\")*?\bgraph\s*\[)", rb"\1 multigraph 1 ", data, count=1)
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    with libraries.faults_of("GML"):
        G = nx.parse_gml(text.split("\n"), label=None)
    labels = [label for _, label in G.nodes(data="label")]
    usable = all(isinstance(label, str | int | float) for label in labels) and len(set(labels)) == len(labels)
    return Reading(libraries.graph_of(G, labels if usable else None), "GML")
