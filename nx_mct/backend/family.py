"""NetworkX's clique functions other than `max_weight_clique`, with NetworkX's signatures."""

# This file is imported on the first dispatch of any algorithm, so the work is imported on first use.
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nx_mct.backend.live_graph import LiveGraph


class Family:
    @staticmethod
    def find_cliques(G: "LiveGraph", nodes: Any = None) -> Iterator[list[Any]]:
        from nx_mct.backend.cliques import maximal_cliques_with

        yield from maximal_cliques_with(G.graph, nodes)

    @staticmethod
    def find_cliques_recursive(G: "LiveGraph", nodes: Any = None) -> Iterator[list[Any]]:
        from nx_mct.backend.cliques import maximal_cliques_with

        return maximal_cliques_with(G.graph, nodes)

    @staticmethod
    def enumerate_all_cliques(G: "LiveGraph") -> Iterator[list[Any]]:
        from nx_mct.backend.cliques import all_cliques

        yield from all_cliques(G.graph)

    @staticmethod
    def node_clique_number(
        G: "LiveGraph", nodes: Any = None, cliques: Any = None, separate_nodes: bool = False
    ) -> int | dict[Any, int]:
        from nx_mct.backend.cliques import node_clique_number

        return node_clique_number(G.graph, nodes, cliques)

    @staticmethod
    def k_clique_communities(G: "LiveGraph", k: int, cliques: Any = None) -> Iterator[frozenset[Any]]:
        from nx_mct.backend.cliques import k_clique_communities

        yield from k_clique_communities(G.graph, k, cliques)

    @staticmethod
    def clique_removal(G: "LiveGraph") -> tuple[set[Any], list[set[Any]]]:
        from nx_mct.backend.approximation import clique_removal

        return clique_removal(G.graph)

    @staticmethod
    def min_weighted_vertex_cover(G: "LiveGraph", weight: Any = None) -> set[Any]:
        from nx_mct.backend.approximation import min_weighted_vertex_cover

        return min_weighted_vertex_cover(G.graph, dict(G.original.nodes(data=weight, default=1)))

    @staticmethod
    def max_clique(G: "LiveGraph") -> set[Any]:
        from nx_mct.backend.approximation import max_clique

        return max_clique(G.graph)

    @staticmethod
    def large_clique_size(G: "LiveGraph") -> int:
        from nx_mct.backend.approximation import large_clique_size

        return large_clique_size(G.graph)

    @staticmethod
    def maximum_independent_set(G: "LiveGraph") -> set[Any]:
        from nx_mct.backend.approximation import maximum_independent_set

        return maximum_independent_set(G.graph)
