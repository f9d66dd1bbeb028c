"""Cliques and independent sets of igraph graphs, in igraph's conventions.

Results are tuples of vertex indices in rising order, never names. Loops and parallel edges are ignored;
so are directions, with a ``RuntimeWarning``. The graph is never changed.
"""

import io
import operator
import os
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from itertools import islice
from typing import Any

from nx_mct import api, listing
from nx_mct._native import subgraph
from nx_mct._native.all_cliques import AllCliques
from nx_mct._native.edges import MAX_VERTICES
from nx_mct.direct import Direct, optimum, tiny_items
from nx_mct.inputs.objects import is_igraph
from nx_mct.inputs.source import load
from nx_mct.options import on_the_complement
from nx_mct.tuning import current as _tuning

__all__ = [
    "alpha",
    "clique_number",
    "cliques",
    "count_cliques",
    "independence_number",
    "independent_vertex_sets",
    "largest_cliques",
    "largest_independent_vertex_sets",
    "max_clique",
    "max_independent_set",
    "maximal_cliques",
    "maximal_independent_vertex_sets",
    "omega",
    "top_cliques",
]

_Sets = list[tuple[int, ...]]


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
    if weights is None and not options and (found := _optimum(g, False)) is not None:
        return tuple(found)
    return tuple(api.max_clique(_checked(g), **_with_weights(weights, options)))


def clique_number(g: Any, **options: Any) -> int:
    """The size of the largest clique, as ``g.clique_number()``. It takes `nx_mct.solve`'s options."""
    graph = None if options else _small(g, False)
    size = graph and graph.clique_number(_tuning().direct_trial)
    return len(max_clique(g, **options)) if size is None else size


def max_independent_set(g: Any, weights: Any = None, **options: Any) -> tuple[int, ...]:
    """One independent set of the greatest size, or weight. The parameters are those of `max_clique`."""
    if weights is None and not options and (found := _optimum(g, True)) is not None:
        return tuple(found)
    return tuple(api.max_independent_set(_checked(g), **_with_weights(weights, options)))


def independence_number(g: Any, **options: Any) -> int:
    """The size of the largest independent set, as ``g.independence_number()``."""
    graph = None if options else _small(g, True)
    size = graph and graph.clique_number(_tuning().direct_trial)
    return len(max_independent_set(g, **options)) if size is None else size


omega, alpha = clique_number, independence_number


def largest_cliques(g: Any, weights: Any = None, **options: Any) -> _Sets:
    """Every clique of the greatest size, or weight: ``g.largest_cliques()``, in another order.

    The options are those of `nx_mct.maximum_cliques`.
    """
    graph = None if options or weights is not None else _small(g, False)
    found = graph and graph.largest_cliques(False, _tuning().direct_trial)
    return _largest(g, _with_weights(weights, options)) if found is None else found


def largest_independent_vertex_sets(g: Any, weights: Any = None, **options: Any) -> _Sets:
    """As ``g.largest_independent_vertex_sets()``, in lexicographic order. See `largest_cliques`."""
    graph = None if options or weights is not None else _small(g, True)
    found = graph and graph.largest_cliques(True, _tuning().direct_trial)
    if found is None:
        found = sorted(_largest(g, on_the_complement(_with_weights(weights, options))))
    return found or [()]


def maximal_cliques(
    g: Any, min: int = 0, max: int = 0, max_results: float | None = None, *, file: Any = None, **options: Any
) -> Any:
    """Every clique that no vertex extends, as ``g.maximal_cliques(min, max)`` but in another order.

    Only those of `min` to `max` vertices are returned; a bound of 0 is no bound. The list ends after
    `max_results`. With a `file`, which is a path or is open, they are written there, a line for each, and
    None is returned. The options are those of `nx_mct.maximal_cliques`.
    """
    found = _maximal(g, False, _sizes(min, max), max_results, options)
    if file is not None:
        return _write(found, file)
    return found if type(found) is list else list(found)


def maximal_independent_vertex_sets(
    g: Any, min: int = 0, max: int = 0, max_results: float | None = None, **options: Any
) -> _Sets:
    """As ``g.maximal_independent_vertex_sets()``, in lexicographic order. See `maximal_cliques`."""
    found = _maximal(g, True, _bounds(min, max), max_results, options)
    sets = found if type(found) is list else sorted(found)
    return sets if sets or g.vcount() or min > 0 else list(_first(max_results, [()]))


def cliques(g: Any, min: int = 0, max: int = 0, max_results: float | None = None) -> _Sets:
    """Every clique of `min` to `max` vertices, maximal or not, as ``g.cliques()`` but by rising size."""
    return _all(g, False, _bounds(min, max), max_results)


def independent_vertex_sets(g: Any, min: int = 0, max: int = 0, max_results: float | None = None) -> _Sets:
    """Every independent set of `min` to `max` vertices, as ``g.independent_vertex_sets()``."""
    return _all(g, True, _bounds(min, max), max_results)


def top_cliques(g: Any, k: int, weights: Any = None, **options: Any) -> _Sets:
    """The `k` largest, or heaviest, maximal cliques, best first. It takes `nx_mct.top_cliques`'s options."""
    return list(map(tuple, listing.top_cliques(_checked(g), k, **_with_weights(weights, options))))


def count_cliques(g: Any, max: int = 0, **options: Any) -> list[int]:
    """The number of cliques of each size: item k is ``len(g.cliques(k, k))``, and item 0 is 1.

    The list ends at the largest clique, or at `max` if that is smaller and not 0. The options are those of
    `nx_mct.count_cliques`.
    """
    return listing.count_cliques(_checked(g), **{"max_size": _sizes(0, max)[1], **options})


def _small(g: Any, complement: bool) -> Direct | None:
    return Direct.of_igraph(g, complement, _tuning().direct_items) if _is_readable(g.__class__) else None


def _optimum(g: Any, independent: bool) -> Any:
    if not _is_readable(g.__class__):
        return None
    return optimum(Direct.of_igraph(g, False, tiny_items(g.vcount(), independent)), independent)


@cache
def _is_readable(kind: type) -> bool:
    if not issubclass(kind, getattr(sys.modules.get("igraph"), "GraphBase", ())):
        return False
    from nx_mct.inputs.igraph_graphs import layout_is_known

    return layout_is_known()


def _largest(g: Any, options: dict[str, Any]) -> _Sets:
    return list(map(tuple, listing.maximum_cliques(_checked(g), **options)))


def _maximal(
    g: Any, complement: bool, sizes: tuple[int, int], count: float | None, options: dict[str, Any]
) -> Iterable[tuple[int, ...]]:
    """The maximal sets. The direct path gives a list, sorted for the complement; the usual an iterator."""
    smallest, largest = sizes
    graph = None if options else _small(g, complement)
    budget = _tuning().direct_listing if count is None else _tuning().direct_trial
    found = graph and graph.maximal_cliques(smallest, largest, complement, budget)
    if found is not None:
        return found if count is None else list(_first(count, found))
    if "min_size" in options:
        raise TypeError("as in igraph, the least size is min=, not min_size=")
    options = on_the_complement(options) if complement else options
    sets = listing.maximal_cliques(_checked(g), min_size=smallest, **options)
    return _first(count, (each for each in sets if len(each) <= largest))


def _all(g: Any, complement: bool, sizes: tuple[int, int], count: float | None) -> _Sets:
    smallest, largest = sizes
    graph = _small(g, complement)
    budget = _tuning().direct_listing if count is None else _tuning().direct_trial
    found = graph and graph.all_cliques(smallest, largest, budget)
    if found is not None:
        return found if count is None else list(_first(count, found))
    source = load(_checked(g))
    if smallest > source.n or smallest > largest:
        return list(_first(count, []))
    if largest == 1 or (smallest == 1 and count is not None and count <= source.n):  # No edge matters.
        return list(_first(count, zip(range(source.n))))
    adjacency = subgraph.complement(source.adjacency()) if complement else source.adjacency()
    return list(_first(count, AllCliques(adjacency, None, smallest, largest)))


def _first(count: float | None, sets: Iterable[Iterable[int]]) -> Iterator[tuple[int, ...]]:
    if count is not None and not count >= 0:
        raise ValueError(f"max_results must be at least 0, not {count}")
    return map(tuple, islice(sets, None if count is None else int(min(count, sys.maxsize))))


def _write(sets: Iterable[tuple[int, ...]], file: Any) -> None:
    lines = (" ".join(map(str, each)) + "\n" for each in sets)
    if isinstance(file, str | bytes | os.PathLike):
        with open(file, "w") as opened:
            opened.writelines(lines)
    else:
        is_binary = isinstance(file, io.RawIOBase | io.BufferedIOBase) or "b" in getattr(file, "mode", "")
        file.writelines(map(str.encode, lines) if is_binary else lines)
        file.flush()


def _bounds(min: int, max: int) -> tuple[int, int]:
    """The least and the greatest size, where 0 or less is no bound."""
    smallest, largest = operator.index(min), operator.index(max)
    smallest = 1 if smallest < 1 else smallest if smallest < MAX_VERTICES else MAX_VERTICES
    return smallest, largest if 0 < largest < MAX_VERTICES else MAX_VERTICES


def _sizes(min: int, max: int) -> tuple[int, int]:
    """As `_bounds`, for the functions in which igraph refuses a negative bound."""
    sizes = _bounds(min, max)
    if min < 0 or max < 0:
        raise ValueError(f"min and max must be at least 0, not {min} and {max}")
    return sizes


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
