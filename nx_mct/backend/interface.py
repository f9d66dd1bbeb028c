"""What NetworkX dispatches to.

With the priority set, the first call of any algorithm imports this module, so the rest loads on first use.
"""

from importlib import import_module
from typing import Any

from nx_mct.backend.unconverted import skip_conversion
from nx_mct.inputs.plain import is_plain

_FUNCTIONS = {
    "weighted_clique": ["max_weight_clique"],
    "cliques": [
        "enumerate_all_cliques",
        "find_cliques",
        "find_cliques_recursive",
        "k_clique_communities",
        "node_clique_number",
    ],
    "approximation": [
        "clique_removal",
        "large_clique_size",
        "max_clique",
        "maximum_independent_set",
        "min_weighted_vertex_cover",
    ],
    "chordal": ["chordal_graph_cliques", "chordal_graph_treewidth", "is_chordal"],
    "derived_graphs": ["complement", "make_max_clique_graph", "modular_product"],
    "node_values": ["greedy_color", "triangles"],
}
"""The names of the functions that the backend serves, by the module of this package that defines them."""

# NetworkX's versions of these read a graph in several ways, which an unusual graph may answer differently.
_FOR_PLAIN_GRAPHS = {
    "clique_removal",
    "k_clique_communities",
    "large_clique_size",
    "max_clique",
    "maximum_independent_set",
    "node_clique_number",
}
_STRATEGIES = ("largest_first", "saturation_largest_first", "DSATUR")


class Interface:
    """NetworkX sends a function here if this class has an attribute of its name."""

    @staticmethod
    def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Any:
        # A copy would go stale when a weight is set in place.
        return graph

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result

    @staticmethod
    def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        graph = args[0] if args else kwargs.get("G")
        if not hasattr(graph, "__networkx_backend__"):
            return "the graph is not a NetworkX graph"
        if name == "greedy_color" and (len(args) > 1 or kwargs) and not _can_colour(*args, **kwargs):
            return "only the strategies 'largest_first' and 'DSATUR' are compiled, without interchange"
        return True

    @staticmethod
    def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        # Declining a small graph would give ties a second rule, and make `time_limit=` a TypeError.
        if name not in _FOR_PLAIN_GRAPHS or is_plain(args[0] if args else kwargs.get("G")):
            return True
        return "the graph has its own way of showing its nodes or edges"


def _can_colour(
    G: Any, strategy: Any = "largest_first", interchange: Any = False, *extra: Any, **unknown: Any
) -> bool:
    return type(strategy) is str and strategy in _STRATEGIES and not (interchange or extra or unknown)


def _load_on_first_call(module: str, name: str) -> None:
    def first_call(*args: Any, **kwargs: Any) -> Any:
        function = getattr(import_module(f"nx_mct.backend.{module}"), name)
        if getattr(Interface, name) is first_call:
            setattr(Interface, name, staticmethod(function))
        return function(*args, **kwargs)

    setattr(Interface, name, staticmethod(first_call))


for _module, _names in _FUNCTIONS.items():
    for _name in _names:
        _load_on_first_call(_module, _name)
    skip_conversion(Interface, _names)
