"""Cliques and independent sets of igraph graphs, in igraph's conventions.

Results are tuples of vertex indices in rising order, never names. Loops and parallel edges are ignored;
so are directions, with a ``RuntimeWarning``. The graph is never changed.
"""

import operator
from importlib.util import find_spec
from typing import Any

from nx_mct import api, listing
from nx_mct.inputs.objects import is_igraph

__all__ = [
    "clique_number",
    "independence_number",
    "largest_cliques",
    "max_clique",
    "max_independent_set",
    "maximal_cliques",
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


def largest_cliques(g: Any) -> list[tuple[int, ...]]:
    """Every clique of the greatest size, as ``g.largest_cliques()`` but in another order."""
    return list(map(tuple, listing.maximum_cliques(_checked(g))))


def maximal_cliques(g: Any, min: int = 0, max: int = 0) -> list[tuple[int, ...]]:
    """Every clique that no vertex extends, as ``g.maximal_cliques(min, max)`` but in another order.

    Only those of `min` to `max` vertices are returned; a bound of 0 is no bound.
    """
    smallest, largest = operator.index(min), operator.index(max)
    if smallest < 0 or largest < 0:
        raise ValueError(f"min and max must be at least 0, not {smallest} and {largest}")
    cliques = listing.maximal_cliques(_checked(g), min_size=smallest or 1)
    return [tuple(clique) for clique in cliques if not largest or len(clique) <= largest]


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
