"""Two kinds of structure that make a hard dense graph easy: few colours, and a near join."""

from dataclasses import replace

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT, Vertices, distinct
from nx_mct.search.clique.estimate import work_to_beat
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.orbits import unpacked
from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.model import NO_VERTICES


def may_have_structure(instance: Instance) -> bool:
    """Whether the instance is of a size, and a density, at which looking can pay."""
    tuning = instance.tuning
    fits = len(instance.names) <= tuning.structure_vertices and instance.density > tuning.structure_density
    return fits and instance.rows is not None and instance.inherit


def _by_independent_sets(instance: Instance, budget: int, seed: int) -> Instance:
    """One poor set spoils all that follow it, so several short tries do better than one long one."""
    weights, (least, by_pair) = np.ones_like(instance.weights), instance.tuning.peeling_try
    tries = max(budget // max(least, by_pair * len(weights) ** 2), 1)
    colourings = (
        instance.local_search(weights, (seed + i * 2**32) % 2**64).independent_sets(budget // tries)
        for i in range(tries)
    )
    colours = min(colourings, key=lambda colours: (colours.max(), -(np.bincount(colours) ** 2).sum()))
    order = np.lexsort((instance.weights, colours, -np.bincount(colours)[colours])).astype(np.int32)
    return replace(instance.restricted(order), resort=False)


def colour_ordered(instance: Instance, best: int, work: int, seed: int) -> tuple[Instance, float]:
    """The instance ordered by large independent sets, and the part of the gap to `best` that this leaves."""
    reordered = _by_independent_sets(instance, min(work // 3, instance.tuning.peeling_work), seed + work)
    return reordered, (reordered.colour_bound() - best) / max(instance.colour_bound() - best, 1)


def cheaper_order(instance: Instance, best: int, work: int, seed: int) -> Instance:
    """The instance in colour order, if starting over in it looks far cheaper; or else as it is.

    With weights the bounds at the root do not tell, so both searches are sampled.
    """
    budget, gain = min(work // 12, instance.tuning.sampling_work), instance.tuning.gain_to_switch
    present = work_to_beat(instance, best, budget, seed)
    if gain**2 * present < work:  # the search has already disproved it
        present = gain * work
    if present < gain * work:
        return instance
    reordered = _by_independent_sets(instance, budget, seed + work)
    return reordered if gain * work_to_beat(reordered, best, budget, seed) < present else instance


def join_bound(instance: Instance, best: int) -> int:
    """A bound for graphs whose complement is nearly disconnected: the sum of the optima of the parts.

    That holds for any partition of the vertices, so the way in which it is found cannot make it wrong.
    """
    assert instance.rows is not None
    budget, most_parts = instance.tuning.join_work, instance.tuning.join_parts
    labels = instance.local_search(instance.weights, 0).clusters(budget)
    parts = [np.flatnonzero(labels == label).astype(np.int32) for label in distinct(labels)[: most_parts + 1]]
    if not 1 < len(parts) <= min(most_parts, len(labels) // 4):
        return WEIGHT_LIMIT
    workspace = instance.workspace()
    work = 0

    def optimum(vertices: Vertices) -> int:
        nonlocal work
        part = Subproblem(NO_VERTICES, vertices, None, 1.0)
        solved = workspace.search_slice((part,), 0, max(budget - work, 1))
        work += solved.work + 20_000
        return workspace.bound(part) if solved.unfinished else solved.weight

    optima = [optimum(part) for part in parts]
    bound = sum(optima)
    # Clustering tends to cut too finely, so merge the two parts with the thinnest edges between them.
    grouped, starts = np.concatenate(parts), np.cumsum([0, *map(len, parts[:-1])])
    adjacent = unpacked(instance.rows, len(labels))[grouped]
    edges = np.add.reduceat(np.add.reduceat(adjacent, starts, dtype=np.int32)[:, grouped], starts, axis=1)
    while bound > best and len(parts) > 2 and work < budget:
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
