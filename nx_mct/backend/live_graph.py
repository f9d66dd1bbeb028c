"""The backend's graph type, and what keeps it out of NetworkX's cache of converted graphs."""

from typing import Any

from nx_mct.inputs.plain import is_plain


class LiveGraph:
    """A NetworkX graph itself, not a copy: a copy would go stale when a weight is set in place."""

    __networkx_backend__ = "mct"
    __slots__ = ("original",)

    def __init__(self, original: Any) -> None:
        self.original = original

    @property
    def graph(self) -> Any:
        """The graph, or else a plain copy of what ``G[u]`` shows, as NetworkX's enumerators read it."""
        G = self.original
        if is_plain(G):
            return G
        import networkx as nx

        copy = nx.DiGraph() if G.is_directed() else nx.Graph()
        copy.add_nodes_from((u, {}) for u in G)
        copy.add_edges_from((u, v) for u in G for v in G[u])
        return copy

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())


class _Forgetful(dict[Any, Any]):
    """Drops writes, and pickles as a plain dict so that a saved graph loads without this package."""

    __slots__ = ()

    def __setitem__(self, key: Any, value: Any) -> None:
        pass

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()


def bypass_cache(graph: Any) -> None:
    """Keeps NetworkX from caching the LiveGraph of `graph`, and from warning on the next call that it did.

    The cache's layout is private. Should it change, the cost is that warning, never a wrong answer.
    """
    cache = getattr(graph, "__networkx_cache__", None)
    if isinstance(cache, dict):
        backends = cache.setdefault("backends", {})
        if isinstance(backends, dict) and type(backends.get("mct")) is not _Forgetful:
            backends["mct"] = _Forgetful()
