"""What NetworkX dispatches to.

With the priority set, the first call of any algorithm imports this module, so the solver loads on first use.
"""

from typing import Any

from nx_mct.backend.family import Family
from nx_mct.backend.live_graph import LiveGraph, bypass_cache
from nx_mct.inputs.plain import is_plain

# Each of NetworkX's versions of these reads a graph in one way, which the backend follows.
_FOR_ANY_GRAPH = ("max_weight_clique", "find_cliques", "find_cliques_recursive", "enumerate_all_cliques")


class Interface(Family):
    """NetworkX sends a function here if this class has an attribute of its name."""

    @staticmethod
    def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> LiveGraph:
        # This must not raise: NetworkX would remember, and never offer the graph again.
        return graph if isinstance(graph, LiveGraph) else LiveGraph(graph)

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result.original if isinstance(result, LiveGraph) else result

    @staticmethod
    def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        graph = args[0] if args else kwargs.get("G")
        if not hasattr(graph, "__networkx_backend__"):  # NetworkX would hand it over unconverted
            return "the graph is not a NetworkX graph"
        # Declining any other would give ties a second rule, and make `time_limit=` a TypeError.
        bypass_cache(graph)
        return True

    @staticmethod
    def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        if name in _FOR_ANY_GRAPH or is_plain(args[0] if args else kwargs.get("G")):
            return True
        return "the graph has its own way of showing its nodes or edges"

    @staticmethod
    def max_weight_clique(
        G: LiveGraph, weight: Any = "weight", *, time_limit: float | None = None, threads: int | None = None
    ) -> tuple[list[Any], int]:
        import nx_mct.backend.weighted_clique as implementation

        return implementation.max_weight_clique(G.original, weight, time_limit, threads)
