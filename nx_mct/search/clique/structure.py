"""Two kinds of structure that make a hard dense graph easy: few colours, and a near join.

The search and the proof both find them here, with `in_colour_order` and `find_join`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT, Vertices, distinct
from nx_mct.search.clique.estimate import work_to_beat
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.orbits import STRUCTURE_VERTICES, unpacked
from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.model import NO_VERTICES

_STRUCTURE_DENSITY = 0.3  # A sparser graph has too few colours to save any.
PEELING_WORK = 20_000_000  # The most work for a colour order, which gains little from more.
# One try at a colour order takes max(a, b n^2) work. A longer one does no better.
_PEELING_TRY = (5_000_000, 6)
_SAMPLING_WORK = 8_000_000  # The most work for one estimate of a search.
_JOIN_WORK = 1_000_000  # Parts that need more work than this are no easier than the whole.
_JOIN_PARTS = 128  # A join has at most this many parts, since merging them is quadratic.


def may_have_structure(instance: Instance) -> bool:
    """Whether the instance is of a size, and a density, at which looking can pay."""
    fits = len(instance.names) <= STRUCTURE_VERTICES and instance.density > _STRUCTURE_DENSITY
    return fits and instance.rows is not None and instance.inherit


def in_colour_order(instance: Instance, budget: int, seed: int) -> Instance:
    """The instance ordered by large independent sets, the largest first.

    One poor set spoils all that follow it, so several short tries do better than one long one.
    """
    weights, (least, by_pair) = np.ones_like(instance.weights), _PEELING_TRY
    tries = max(budget // max(least, by_pair * len(weights) ** 2), 1)
    colourings = (
        instance.local_search(weights, (seed + i * 2**32) % 2**64).independent_sets(budget // tries)
        for i in range(tries)
    )
    colours = min(colourings, key=lambda colours: (colours.max(), -(np.bincount(colours) ** 2).sum()))
    order = np.lexsort((instance.weights, colours, -np.bincount(colours)[colours])).astype(np.int32)
    return replace(instance.restricted(order), resort=False)


def gap_left(reordered: Instance, usual: Instance, best: int) -> float:
    """The fraction of the gap between the colouring bound and `best` that remains in the new order."""
    return (reordered.colour_bound() - best) / max(usual.colour_bound() - best, 1)


def colour_ordered(instance: Instance, best: int, work: int, seed: int) -> tuple[Instance, float]:
    """The instance in colour order, found with a part of the search's `work`; and its `gap_left`."""
    reordered = in_colour_order(instance, min(work // 3, PEELING_WORK), seed + work)
    return reordered, gap_left(reordered, instance, best)


def cheaper_order(instance: Instance, best: int, work: int, seed: int) -> Instance:
    """The instance in colour order, if starting over in it looks far cheaper; or else as it is.

    With weights the bounds at the root do not tell, so both searches are sampled.
    """
    budget, gain = min(work // 12, _SAMPLING_WORK), instance.tuning.gain_to_switch
    present = work_to_beat(instance, best, budget, seed)
    if gain**2 * present < work:  # the search has already taken far longer than this estimate
        present = gain * work
    if present < gain * work:
        return instance
    reordered = in_colour_order(instance, budget, seed + work)
    return reordered if gain * work_to_beat(reordered, best, budget, seed) < present else instance


class Join(NamedTuple):
    """A partition of the vertices. Whichever it is, no clique weighs more than the sum of the bounds."""

    parts: list[Vertices]  # each rises
    bounds: list[int]  # by part: a bound on its cliques


def join_bound(instance: Instance, best: int) -> int:
    join, _ = find_join(instance, best)
    return sum(join.bounds) if join else WEIGHT_LIMIT


def find_join(instance: Instance, best: int) -> tuple[Join | None, int]:
    """Parts with nearly all the edges between them, if the graph has such; and the work of solving them.

    Parts are merged until their bounds add up to no more than `best`, or the work runs out.
    """
    assert instance.rows is not None
    budget, most_parts = _JOIN_WORK, _JOIN_PARTS
    labels = instance.local_search(instance.weights, 0).clusters(budget)
    parts = [np.flatnonzero(labels == label).astype(np.int32) for label in distinct(labels)[: most_parts + 1]]
    if not 1 < len(parts) <= min(most_parts, len(labels) // 4):
        return None, 0
    workspace = instance.workspace()
    work = 0

    def bound_of(vertices: Vertices) -> int:
        nonlocal work
        part = Subproblem(NO_VERTICES, vertices, None, 1.0)
        solved = workspace.search_slice((part,), 0, max(budget - work, 1))
        work += solved.work + 20_000
        return workspace.bound(part) if solved.unfinished else solved.weight

    bounds = [bound_of(part) for part in parts]
    tightest = Join(parts[:], bounds[:])
    # Clustering tends to cut too finely, so merge the two parts with the thinnest edges between them.
    grouped, starts = np.concatenate(parts), np.cumsum([0, *map(len, parts[:-1])])
    adjacent = unpacked(instance.rows, len(labels))[grouped]
    edges = np.add.reduceat(np.add.reduceat(adjacent, starts, dtype=np.int32)[:, grouped], starts, axis=1)
    while sum(tightest.bounds) > best and len(parts) > 2 and work < budget:
        sizes = np.array([len(part) for part in parts])
        densities = edges / np.outer(sizes, sizes) + np.eye(len(parts)) * 2
        kept, merged = divmod(int(densities.argmin()), len(parts))  # kept < merged, by symmetry
        parts[kept] = np.sort(np.concatenate([parts[kept], parts.pop(merged)]))
        del bounds[merged]
        bounds[kept] = bound_of(parts[kept])
        if sum(bounds) < sum(tightest.bounds):
            tightest = Join(parts[:], bounds[:])
        edges[kept] += edges[merged]
        edges[:, kept] += edges[:, merged]
        edges = np.delete(np.delete(edges, merged, axis=0), merged, axis=1)
    return tightest, work
