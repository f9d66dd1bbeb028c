"""What NetworkX dispatches to.

With the priority set, the first call of any algorithm imports this module, so the solver loads on first use.
"""

from typing import Any

from nx_mct.backend.family import Family
from nx_mct.backend.live_graph import LiveGraph, bypass_cache


class Interface(Family):
    """NetworkX sends a function here if this class has an attribute of its name."""

    @staticmethod
    def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> LiveGraph:
        # This must not raise: NetworkX would remember, and never offer the graph again.
        return graph if isinstance(graph, LiveGraph) else LiveGraph(graph)

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result.graph if isinstance(result, LiveGraph) else result

    @staticmethod
    def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
        # Declining would give ties a second rule, and make `time_limit=` a TypeError.
        bypass_cache(args[0] if args else kwargs.get("G"))
        return True

    @staticmethod
    def max_weight_clique(
        G: LiveGraph, weight: Any = "weight", *, time_limit: float | None = None, threads: int | None = None
    ) -> tuple[list[Any], int]:
        import nx_mct.backend.weighted_clique as implementation

        return implementation.max_weight_clique(G.graph, weight, time_limit, threads)
