"""The backend's graph type, and what keeps it out of NetworkX's cache of converted graphs."""

from typing import Any


class LiveGraph:
    """A NetworkX graph itself, not a copy: a copy would go stale when a weight is set in place."""

    __networkx_backend__ = "mct"
    __slots__ = ("graph",)

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())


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
