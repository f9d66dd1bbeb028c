"""Whether a NetworkX graph may be read straight from its dictionaries. The backend imports this early."""

import sys
from typing import Any

_METHODS = {"__getitem__", "__iter__", "__contains__", "__len__", "has_edge", "neighbors", "adjacency"}
_VIEWS = ("adj", "nodes", "edges", "degree", "__getattribute__")


def is_plain(graph: Any) -> bool:
    """Whether the graph shows what its dictionaries hold. A subclass, a proxy or a duck type need not."""
    nx, kind = sys.modules["networkx"], type(graph)
    if kind is not nx.Graph and kind not in (bases := (nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph)):
        if not issubclass(kind, nx.Graph):
            return False
        for name in (*_METHODS, *_VIEWS):
            if all(getattr(kind, name) is not getattr(base, name) for base in bases):
                return False
    own: dict[str, Any] = vars(graph)  # NetworkX caches its views here, and a caller may replace them.
    if "adj" in own and getattr(own["adj"], "_atlas", None) is not graph._adj:
        return False
    if "nodes" in own and getattr(own["nodes"], "_nodes", None) is not graph._node:
        return False
    return _METHODS.isdisjoint(own)
