"""Builds compressed rows from a list of edges, or from the cells of a sparse matrix."""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove

from row_sort cimport sort_row
from watch cimport Watch, tick, watch_until

import numpy as np

from nx_mct.adjacency import Adjacency

MAX_VERTICES = INT_MAX - 1

cdef enum:
    STEPS_PER_ENTRY = 4  # most touch memory at random

ctypedef fused row_t:
    int
    int64_t

ctypedef fused column_t:
    int
    int64_t


def from_pairs(const int[:, :] pairs, n, double deadline=float("inf")):
    """The graph on 0..n-1 with these edges, less loops and repeats."""
    if pairs.shape[1] != 2:
        raise ValueError(f"edges must have the shape (m, 2), not {(pairs.shape[0], pairs.shape[1])}")
    return group[int, int](pairs[:, 0], pairs[:, 1], NULL, True, n, deadline)


def from_cells(const row_t[:] rows, const column_t[:] columns, const unsigned char[::1] wanted, n,
               double deadline=float("inf")):
    """The `wanted` cells of a matrix, less the diagonal and repeats. Check them with `unmatched_cell`."""
    if not rows.shape[0] == columns.shape[0] == wanted.shape[0]:
        raise ValueError("the matrix is damaged: its arrays of indices and of values differ in length")
    return group(rows, columns, &wanted[0] if wanted.shape[0] else NULL, False, n, deadline)


def unmatched_cell(adjacency, double deadline=float("inf")):
    """Some (v, u) such that row v has u but row u lacks v, or None. The rows must rise."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int64_t[::1] cursors = adjacency.offsets.copy()  # each row's first entry without a match
    cdef int64_t e
    cdef int u, v
    cdef Watch watch = watch_until(deadline)
    for v in range(offsets.shape[0] - 1):
        for e in range(cursors[v], offsets[v + 1]):
            u = neighbours[e]
            if u < v or cursors[u] == offsets[u + 1] or neighbours[cursors[u]] > v:
                return v, u
            if neighbours[cursors[u]] < v:
                return u, neighbours[cursors[u]]
            cursors[u] += 1
        tick(&watch, 1 + STEPS_PER_ENTRY * (offsets[v + 1] - cursors[v]))
    return None


cdef group(const row_t[:] rows, const column_t[:] columns, const unsigned char* wanted, bint mirror, n,
           double deadline):
    if not 0 <= n <= MAX_VERTICES:
        raise ValueError(f"the number of nodes must be from 0 to {MAX_VERTICES:,}, not {n:,}")
    cdef uint64_t order = n, u, v  # unsigned, so that one comparison checks the range
    cdef Py_ssize_t i
    cdef Watch watch = watch_until(deadline)
    offsets_array = np.zeros(n + 1, np.int64)
    cdef int64_t[::1] offsets = offsets_array
    with nogil:
        for i in range(rows.shape[0]):
            v, u = rows[i], columns[i]
            if u >= order or v >= order:
                with gil:
                    raise ValueError(f"edge {i} is {(<int64_t>v, <int64_t>u)}, "
                                     f"but nodes must be at least 0 and below {n}")
            if u != v and (wanted == NULL or wanted[i]):
                offsets[v + 1] += 1
                if mirror:
                    offsets[u + 1] += 1
            tick(&watch, STEPS_PER_ENTRY)
        for v in range(order):
            offsets[v + 1] += offsets[v]
    cdef int64_t[::1] cursors = offsets_array.copy()
    cdef int64_t room = offsets[order]
    neighbours_array = np.empty(room + 1, np.int32)
    cdef int[::1] neighbours = neighbours_array
    cdef bint changed = False  # the arrays may be the user's, which another thread can write to
    with nogil:
        for i in range(rows.shape[0]):
            v, u = rows[i], columns[i]
            if u != v and (wanted == NULL or wanted[i]):
                if u >= order or v >= order or cursors[v] >= room or mirror and cursors[u] >= room:
                    changed = True
                    break
                neighbours[cursors[v]] = <int>u
                cursors[v] += 1
                if mirror:
                    neighbours[cursors[u]] = <int>v
                    cursors[u] += 1
            tick(&watch, STEPS_PER_ENTRY)
        for v in range(order):
            changed |= cursors[v] != offsets[v + 1]
    if changed:
        raise RuntimeError("the graph changed while it was being read")
    sort_rows(offsets, neighbours, &watch)
    neighbours = None
    neighbours_array.resize(offsets[order], refcheck=False)
    return Adjacency(offsets_array, neighbours_array)


cdef int sort_rows(int64_t[::1] offsets, int[::1] neighbours, Watch* watch) except -1:
    """Sorts each row, and closes the gaps that its repeats leave."""
    cdef int n = <int>offsets.shape[0] - 1, v
    cdef int64_t longest = 0, start = 0, kept = 0, count
    for v in range(n):
        longest = max(longest, offsets[v + 1] - offsets[v])
    cdef int[::1] scratch = np.empty(longest + 1, np.int32)
    with nogil:
        for v in range(n):
            count = sort_row(&neighbours[start], offsets[v + 1] - start, n, &scratch[0])
            if kept != start:
                memmove(&neighbours[kept], &neighbours[start], count * sizeof(int))
            tick(watch, 1 + STEPS_PER_ENTRY * (offsets[v + 1] - start))
            kept += count
            start = offsets[v + 1]
            offsets[v + 1] = kept
    return 0
