"""Puts nx-mct behind the methods of ``igraph.Graph``."""

from typing import Any

from nx_mct import igraph as ours
from nx_mct.extras import import_extra


class _Methods:
    """The replacement methods. They take igraph's own parameters, and none of `nx_mct.igraph`'s options."""

    def clique_number(self) -> int:
        return ours.clique_number(self)

    def independence_number(self) -> int:
        return ours.independence_number(self)

    def largest_cliques(self) -> Any:
        return ours.largest_cliques(self)

    def largest_independent_vertex_sets(self) -> Any:
        return ours.largest_independent_vertex_sets(self)

    def cliques(self, min: int = 0, max: int = 0, max_results: float | None = None) -> Any:
        return ours.cliques(self, min, max, max_results)

    def independent_vertex_sets(self, min: int = 0, max: int = 0, max_results: float | None = None) -> Any:
        return ours.independent_vertex_sets(self, min, max, max_results)

    def maximal_cliques(
        self, min: int = 0, max: int = 0, file: Any = None, max_results: float | None = None
    ) -> Any:
        return ours.maximal_cliques(self, min, max, max_results, file=file)

    def maximal_independent_vertex_sets(
        self, min: int = 0, max: int = 0, max_results: float | None = None
    ) -> Any:
        return ours.maximal_independent_vertex_sets(self, min, max, max_results)

    omega, alpha = clique_number, independence_number


def patch_igraph() -> None:
    """Makes the clique and independent-set methods of ``igraph.Graph`` use nx-mct from now on.

    They are `clique_number`, `omega`, `independence_number`, `alpha`, `cliques`, `largest_cliques`,
    `maximal_cliques`, `independent_vertex_sets`, `largest_independent_vertex_sets` and
    `maximal_independent_vertex_sets`. The sets are igraph's; those of a list may come in another order.
    igraph's own methods remain on ``igraph.GraphBase``.
    """
    igraph = import_extra("igraph", "patch_igraph()")
    for name, method in vars(_Methods).items():
        if not name.startswith("_"):
            method.__doc__ = getattr(igraph.GraphBase, method.__name__).__doc__
            setattr(igraph.Graph, name, method)
