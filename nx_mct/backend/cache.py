"""Keeps graphs out of NetworkX's cache of converted ones. The backend reads each afresh."""

from typing import Any


class _Forgetful(dict[Any, Any]):
    """Drops writes, and pickles as a plain dict so that a saved graph loads without this package."""

    __slots__ = ()

    def __setitem__(self, key: Any, value: Any) -> None:
        pass

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()


def bypass_cache(graph: Any) -> None:
    """Keeps NetworkX from caching `graph` as its own conversion, and from warning of that on the next call.

    The cache's layout is private. Should it change, the cost is that warning, never a wrong answer.
    """
    cache = getattr(graph, "__networkx_cache__", None)
    if isinstance(cache, dict):
        backends = cache.setdefault("backends", {})
        if isinstance(backends, dict) and type(backends.get("mct")) is not _Forgetful:
            backends["mct"] = _Forgetful()
