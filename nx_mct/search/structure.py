"""Two kinds of structure that make a hard dense graph easy: few colours, and a near join."""

from dataclasses import replace

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT, Vertices, distinct
from nx_mct.search.estimate import work_to_beat
from nx_mct.search.instance import Instance
from nx_mct.search.orbits import unpacked
from nx_mct.search.subproblem import NO_VERTICES, Subproblem

_MOST_VERTICES = 2048
_MOST_PEELING = 20_000_000  # work
_MOST_SAMPLING = 8_000_000
_GAIN_TO_SWITCH = 3
_MOST_JOIN_WORK = 1_000_000
_MOST_PARTS = 128


def colour_bound(instance: Instance) -> int:
    return instance.bound(instance.root()[0], instance.workspace())


def may_have_structure(instance: Instance) -> bool:
    """Whether the instance is of a size, and a density, at which looking can pay."""
    n = len(instance.names)
    return instance.rows is not None and instance.inherit and n <= _MOST_VERTICES and instance.density > 0.3


def _by_independent_sets(instance: Instance, budget: int, seed: int) -> Instance:
    assert instance.rows is not None
    search = instance.local_search(instance.rows, np.ones_like(instance.weights), seed % 2**64)
    colours = search.independent_sets(budget)
    order = np.lexsort((instance.weights, colours, -np.bincount(colours)[colours])).astype(np.int32)
    return replace(instance.restricted(order), resort=False)


def colour_ordered(instance: Instance, best: int, work: int, seed: int) -> tuple[Instance, float]:
    """The instance ordered by large independent sets, and the part of the gap to `best` that this leaves."""
    reordered = _by_independent_sets(instance, min(work // 3, _MOST_PEELING), seed + work)
    return reordered, (colour_bound(reordered) - best) / max(colour_bound(instance) - best, 1)


def cheaper_order(instance: Instance, best: int, work: int, seed: int) -> Instance:
    """The instance in colour order, if starting over in it looks far cheaper; or else as it is.

    With weights the bounds at the root do not tell, so both searches are sampled.
    """
    budget = min(work // 12, _MOST_SAMPLING)
    present = work_to_beat(instance, best, budget, seed)
    if present < _GAIN_TO_SWITCH * work:
        return instance
    reordered = _by_independent_sets(instance, budget, seed + work)
    return reordered if _GAIN_TO_SWITCH * work_to_beat(reordered, best, budget, seed) < present else instance


def join_bound(instance: Instance, best: int) -> int:
    """A bound for graphs whose complement is nearly disconnected: the sum of the optima of the parts.

    That holds for any partition of the vertices, so the way in which it is found cannot make it wrong.
    """
    assert instance.rows is not None
    labels = instance.local_search(instance.rows, instance.weights, 0).clusters(_MOST_JOIN_WORK)
    parts = [
        np.flatnonzero(labels == label).astype(np.int32) for label in distinct(labels)[: _MOST_PARTS + 1]
    ]
    if not 1 < len(parts) <= min(_MOST_PARTS, len(labels) // 4):
        return WEIGHT_LIMIT
    workspace = instance.workspace()
    work = 0

    def optimum(vertices: Vertices) -> int:
        nonlocal work
        part = Subproblem(NO_VERTICES, vertices, None, 1.0)
        solved = workspace.search_slice((part,), 0, max(_MOST_JOIN_WORK - work, 1))
        work += solved.work + 20_000
        return workspace.bound(part) if solved.unfinished else solved.weight

    optima = [optimum(part) for part in parts]
    bound = sum(optima)
    # Clustering tends to cut too finely, so merge the two parts with the thinnest edges between them.
    grouped, starts = np.concatenate(parts), np.cumsum([0, *map(len, parts[:-1])])
    adjacent = unpacked(instance.rows, len(labels))[grouped]
    edges = np.add.reduceat(np.add.reduceat(adjacent, starts, dtype=np.int32)[:, grouped], starts, axis=1)
    while bound > best and len(parts) > 2 and work < _MOST_JOIN_WORK:
        sizes = np.array([len(part) for part in parts])
        densities = edges / np.outer(sizes, sizes) + np.eye(len(parts)) * 2
        kept, merged = divmod(int(densities.argmin()), len(parts))  # kept < merged, by symmetry
        parts[kept] = np.sort(np.concatenate([parts[kept], parts.pop(merged)]))
        del optima[merged]
        optima[kept] = optimum(parts[kept])
        bound = min(bound, sum(optima))
        edges[kept] += edges[merged]
        edges[:, kept] += edges[:, merged]
        edges = np.delete(np.delete(edges, merged, axis=0), merged, axis=1)
    return bound
