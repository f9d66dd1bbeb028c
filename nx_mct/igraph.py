"""Cliques and independent sets of igraph graphs, in igraph's conventions.

Results are tuples of vertex indices in rising order, never names. Loops and parallel edges are ignored;
so are directions, with a ``RuntimeWarning``. The graph is never changed.
"""

import operator
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from itertools import islice
from typing import Any

from nx_mct import api, listing
from nx_mct._native.all_cliques import AllCliques
from nx_mct._native.edges import MAX_VERTICES
from nx_mct.inputs.objects import is_igraph
from nx_mct.inputs.source import load
from nx_mct.options import on_the_complement

__all__ = [
    "clique_number",
    "cliques",
    "count_cliques",
    "independence_number",
    "largest_cliques",
    "largest_independent_vertex_sets",
    "max_clique",
    "max_independent_set",
    "maximal_cliques",
    "maximal_independent_vertex_sets",
    "top_cliques",
]


def max_clique(g: Any, weights: Any = None, **options: Any) -> tuple[int, ...]:
    """One clique of the greatest size, or weight. The time is exponential in the worst case.

    Parameters
    ----------
    g : igraph.Graph
    weights : str, mapping or sequence, optional
        The name of a vertex attribute, or a number for each vertex index.
    **options
        Those of `nx_mct.solve`, such as `time_limit` and `threads`.

    Raises
    ------
    nx_mct.TimeLimitReached
        If the time limit ends the search before the proof.
    """
    return tuple(api.max_clique(_checked(g), **_with_weights(weights, options)))


def clique_number(g: Any, **options: Any) -> int:
    """The size of the largest clique, as ``g.clique_number()``. It takes `nx_mct.solve`'s options."""
    return len(max_clique(g, **options))


def max_independent_set(g: Any, weights: Any = None, **options: Any) -> tuple[int, ...]:
    """One independent set of the greatest size, or weight. The parameters are those of `max_clique`."""
    return tuple(api.max_independent_set(_checked(g), **_with_weights(weights, options)))


def independence_number(g: Any, **options: Any) -> int:
    """The size of the largest independent set, as ``g.independence_number()``."""
    return len(max_independent_set(g, **options))


def largest_cliques(g: Any, weights: Any = None, **options: Any) -> list[tuple[int, ...]]:
    """Every clique of the greatest size, or weight: ``g.largest_cliques()``, in another order.

    The options are those of `nx_mct.maximum_cliques`.
    """
    return list(map(tuple, listing.maximum_cliques(_checked(g), **_with_weights(weights, options))))


def largest_independent_vertex_sets(g: Any, weights: Any = None, **options: Any) -> list[tuple[int, ...]]:
    """As ``g.largest_independent_vertex_sets()``, in another order. See `largest_cliques`."""
    return largest_cliques(g, weights, **on_the_complement(options)) or [()]


def maximal_cliques(
    g: Any, min: int = 0, max: int = 0, max_results: int | None = None, **options: Any
) -> list[tuple[int, ...]]:
    """Every clique that no vertex extends, as ``g.maximal_cliques(min, max)`` but in another order.

    Only those of `min` to `max` vertices are returned; a bound of 0 is no bound. The list ends after
    `max_results`. The options are those of `nx_mct.maximal_cliques`.
    """
    if "min_size" in options:
        raise TypeError("as in igraph, the least size is min=, not min_size=")
    smallest, largest = _sizes(min, max)
    found = listing.maximal_cliques(_checked(g), min_size=smallest, **options)
    return _first(max_results, (clique for clique in found if len(clique) <= largest))


def maximal_independent_vertex_sets(
    g: Any, min: int = 0, max: int = 0, max_results: int | None = None, **options: Any
) -> list[tuple[int, ...]]:
    """As ``g.maximal_independent_vertex_sets()``, in another order. See `maximal_cliques`."""
    found = maximal_cliques(g, *_bounds(min, max), max_results, **on_the_complement(options))
    return found if g.vcount() or min > 0 else _first(max_results, [[]])


def cliques(g: Any, min: int = 0, max: int = 0, max_results: int | None = None) -> list[tuple[int, ...]]:
    """Every clique of `min` to `max` vertices, maximal or not, as ``g.cliques()`` but by rising size."""
    smallest, largest = _sizes(*_bounds(min, max))
    source = load(_checked(g))
    if smallest > source.n or smallest > largest:
        return []
    return _first(max_results, AllCliques(source.adjacency(), range(source.n), smallest, largest))


def top_cliques(g: Any, k: int, weights: Any = None, **options: Any) -> list[tuple[int, ...]]:
    """The `k` largest, or heaviest, maximal cliques, best first. It takes `nx_mct.top_cliques`'s options."""
    return list(map(tuple, listing.top_cliques(_checked(g), k, **_with_weights(weights, options))))


def count_cliques(g: Any, max: int = 0, **options: Any) -> list[int]:
    """The number of cliques of each size: item k is ``len(g.cliques(k, k))``, and item 0 is 1.

    The list ends at the largest clique, or at `max` if that is smaller and not 0. The options are those of
    `nx_mct.count_cliques`.
    """
    return listing.count_cliques(_checked(g), **{"max_size": _sizes(0, max)[1], **options})


def _first(count: int | None, sets: Iterable[list[int]]) -> list[tuple[int, ...]]:
    if count is not None and operator.index(count) < 0:
        raise ValueError(f"max_results must be at least 0, not {count}")
    return list(map(tuple, islice(sets, None if count is None else min(count, sys.maxsize))))


def _bounds(*sizes: int) -> tuple[int, int]:
    """For the functions in which igraph reads a negative bound as none."""
    smallest, largest = (max(operator.index(size), 0) for size in sizes)
    return smallest, largest


def _sizes(min: int, max: int) -> tuple[int, int]:
    smallest, largest = operator.index(min), operator.index(max)
    if smallest < 0 or largest < 0:
        raise ValueError(f"min and max must be at least 0, not {smallest} and {largest}")
    return smallest or 1, largest if 0 < largest < MAX_VERTICES else MAX_VERTICES


def _checked(g: Any) -> Any:
    if is_igraph(g):
        return g
    absent = "" if find_spec("igraph") else " (igraph comes with: pip install 'nx-mct[igraph]')"
    raise TypeError(
        f"g must be an igraph.Graph{absent}, not {type(g).__module__}.{type(g).__name__}: "
        "nx_mct.max_clique and its siblings take other graphs"
    )


def _with_weights(weights: Any, options: dict[str, Any]) -> dict[str, Any]:
    """igraph says `weights` where `solve` says `weight`; either will do."""
    if weights is None:
        return options
    if options.get("weight") is not None:
        raise TypeError("give weights or weight, not both")
    return {**options, "weight": weights}
