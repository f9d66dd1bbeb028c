"""Two kinds of structure that make a hard dense graph easy: few colours, and a near join."""

import os
from dataclasses import replace

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT
from nx_mct.search.instance import Instance
from nx_mct.search.subproblem import NO_VERTICES, Subproblem

_MOST_VERTICES = 4096
_MOST_PEELING = 30_000_000  # work
_WORK_A_PART = 300_000
_MOST_PARTS_WORK = 2_000_000


def colour_bound(instance: Instance) -> int:
    return instance.bound(instance.root()[0], instance.workspace())


def colour_ordered(instance: Instance, best: int, work: int, seed: int) -> Instance | None:
    """The instance ordered by large independent sets, if that brings its bound much closer to `best`."""
    if instance.rows is None or len(instance.names) > _MOST_VERTICES or not instance.inherit:
        return None
    search = instance.local_search(instance.rows, np.ones_like(instance.weights), (seed + work) % 2**64)
    colours = search.independent_sets(min(work // 4, _MOST_PEELING))
    order = np.lexsort((colours, -np.bincount(colours)[colours])).astype(np.int32)
    reordered = replace(instance.restricted(order), resort=False)
    old_gap, new_gap = colour_bound(instance) - best, colour_bound(reordered) - best
    if os.environ.get("DEBUG"): print("order", work / 1e6, best, old_gap, new_gap, instance.resort)
    return reordered if new_gap < old_gap * (float(os.environ.get("ALPHA", 0.4)) if instance.resort else 1) else None


def join_bound(instance: Instance) -> int:
    """A bound for graphs whose complement is nearly disconnected: the sum of the optima of the parts.

    That holds for any partition of the vertices, so the way in which it is found cannot make it wrong.
    """
    if instance.rows is None or len(instance.names) > _MOST_VERTICES:
        return WEIGHT_LIMIT
    part_of = instance.local_search(instance.rows, instance.weights, 0).clusters(_MOST_PARTS_WORK)
    if 2 * np.bincount(part_of).max() > len(part_of) + 1:
        return WEIGHT_LIMIT
    workspace = instance.workspace()
    bound = work = 0
    for label in np.unique(part_of):
        part = Subproblem(NO_VERTICES, np.flatnonzero(part_of == label).astype(np.int32), None, 1.0)
        solved = workspace.search_slice((part,), 0, _WORK_A_PART)
        work += solved.work
        if work > _MOST_PARTS_WORK:
            return WEIGHT_LIMIT
        bound += workspace.bound(part) if solved.unfinished else solved.weight
    return bound
