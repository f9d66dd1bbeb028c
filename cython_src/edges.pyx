"""Builds compressed rows from a list of edges."""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.string cimport memmove

from row_sort cimport sort_row
from watch cimport Watch, tick, watch_until

import numpy as np

from nx_mct.adjacency import Adjacency

MAX_VERTICES = INT_MAX - 1

cdef enum:
    STEPS_PER_EDGE = 8  # most touch memory at random


def from_pairs(const int[:, :] pairs, n, double deadline=float("inf")):
    """The graph on 0..n-1 with these edges, less loops and repeats."""
    if pairs.shape[1] != 2:
        raise ValueError(f"edges must have the shape (m, 2), not {(pairs.shape[0], pairs.shape[1])}")
    if not 0 <= n <= MAX_VERTICES:
        raise ValueError(f"the number of nodes must be from 0 to {MAX_VERTICES:,}, not {n:,}")
    cdef int order = n, u = 0, v = 0
    cdef Py_ssize_t i, faulty = -1
    cdef int64_t longest = 0, start = 0, kept = 0, count
    cdef Watch watch = watch_until(deadline)
    offsets_array = np.zeros(order + 1, np.int64)
    cdef int64_t[::1] offsets = offsets_array
    cdef int64_t[::1] cursors
    with nogil:
        for i in range(pairs.shape[0]):
            u, v = pairs[i, 0], pairs[i, 1]
            if not (0 <= u < order and 0 <= v < order):
                faulty = i
                break
            offsets[u + 1] += u != v
            offsets[v + 1] += u != v
            tick(&watch, STEPS_PER_EDGE)
    if faulty >= 0:
        raise ValueError(f"edge {faulty} is ({u}, {v}), but nodes must be at least 0 and below {n}")
    for v in range(order):
        longest = max(longest, offsets[v + 1])
        offsets[v + 1] += offsets[v]
    cursors = offsets_array.copy()
    cdef int64_t room = offsets[order]
    neighbours_array = np.empty(room + 1, np.int32)
    cdef int[::1] neighbours = neighbours_array
    cdef int[::1] scratch = np.empty(longest + 1, np.int32)
    cdef bint changed = False
    with nogil:
        for i in range(pairs.shape[0]):
            u, v = pairs[i, 0], pairs[i, 1]
            if u == v:
                continue
            # The array may be the user's, which another thread can write to between the passes.
            if not (0 <= u < order and 0 <= v < order and cursors[u] < room and cursors[v] < room):
                changed = True
                break
            neighbours[cursors[u]], neighbours[cursors[v]] = v, u
            cursors[u] += 1
            cursors[v] += 1
            tick(&watch, STEPS_PER_EDGE)
        for v in range(order):
            changed |= cursors[v] != offsets[v + 1]
    if changed:
        raise RuntimeError("the edges changed while they were being read")
    with nogil:
        for v in range(order):
            count = sort_row(&neighbours[start], offsets[v + 1] - start, order, &scratch[0])
            if kept != start:
                memmove(&neighbours[kept], &neighbours[start], count * sizeof(int))
            tick(&watch, 1 + STEPS_PER_EDGE * (offsets[v + 1] - start))
            kept += count
            start = offsets[v + 1]
            offsets[v + 1] = kept
    neighbours = None
    neighbours_array.resize(kept, refcheck=False)
    return Adjacency(offsets_array, neighbours_array)
