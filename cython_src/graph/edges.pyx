"""Builds compressed rows from a list of edges, or from the cells of a sparse matrix."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from base.bitset cimport prefetch
from graph.row_sort cimport sort_row
from base.watch cimport Watch, tick, watch_until

import numpy as np

from nx_mct.adjacency import Adjacency

MAX_VERTICES = INT_MAX - 1

cdef enum:
    STEPS_PER_ENTRY = 4  # ticks for one entry, which mostly touches memory at random
    BAND_COUNT_BITS = 9  # a large graph's rows are grouped into about 2 ** 9 bands
    FEW_ROWS = 1 << 17  # up to this many, the rows' cursors fit in the cache, so each row is its own band

ctypedef fused row_t:
    int
    int64_t

ctypedef fused column_t:
    int
    int64_t


def from_pairs(const int[:, :] pairs, n, double deadline=INFINITY):
    """The graph on 0..n-1 with these edges, less loops and repeats."""
    if pairs.shape[1] != 2:
        raise ValueError(f"edges must have the shape (m, 2), not {(pairs.shape[0], pairs.shape[1])}")
    return group[int, int](pairs[:, 0], pairs[:, 1], NULL, True, n, deadline)


def from_cells(const row_t[:] rows, const column_t[:] columns, const unsigned char[::1] wanted, n,
               double deadline=INFINITY):
    """The `wanted` cells of a matrix, less the diagonal and repeats. Check them with `unmatched_cell`."""
    if not rows.shape[0] == columns.shape[0] == wanted.shape[0]:
        raise ValueError("the matrix is damaged: its arrays of indices and of values differ in length")
    return group(rows, columns, &wanted[0] if wanted.shape[0] else NULL, False, n, deadline)


def unmatched_cell(adjacency, double deadline=INFINITY):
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
    # Entries go to their band of rows first, and then to their row, so that each step stays in the cache.
    if not 0 <= n <= MAX_VERTICES:
        raise ValueError(f"the number of nodes must be from 0 to {MAX_VERTICES:,}, not {n:,}")
    cdef uint64_t order = n, u, v  # unsigned, so that one comparison checks the range
    cdef int shift = min(int(n).bit_length() - BAND_COUNT_BITS, 16) if n > FEW_ROWS else 0
    cdef Py_ssize_t i, bands = (order >> shift) + 1
    cdef Watch watch = watch_until(deadline)
    starts_array = np.zeros(bands + 1, np.int64)
    cdef int64_t[::1] starts = starts_array
    with nogil:
        for i in range(rows.shape[0]):
            v, u = rows[i], columns[i]
            if u >= order or v >= order:
                with gil:
                    raise ValueError(f"edge {i} is {(<int64_t>v, <int64_t>u)}, "
                                     f"but nodes must be at least 0 and below {n}")
            if u != v and (wanted == NULL or wanted[i]):
                starts[(v >> shift) + 1] += 1
                starts[(u >> shift) + 1] += mirror
            tick(&watch, STEPS_PER_ENTRY)
        for i in range(bands):
            starts[i + 1] += starts[i]
    cdef int64_t[::1] cursors = starts_array.copy()
    cdef int64_t room = starts[bands]
    neighbours_array = np.empty(room + 1, np.int32)
    cdef int[::1] neighbours = neighbours_array
    cdef uint16_t[::1] owners = np.zeros(room + 1, np.uint16)  # each entry's row within its band
    cdef uint64_t within = (1 << shift) - 1
    cdef bint changed = False  # the arrays may be the user's, which another thread can write to
    with nogil:
        for i in range(rows.shape[0]):
            v, u = rows[i], columns[i]
            if u != v and (wanted == NULL or wanted[i]):
                if u >= order or v >= order or max(cursors[v >> shift], cursors[u >> shift] * mirror) >= room:
                    changed = True
                    break
                append(&neighbours[0], &owners[0], &cursors[v >> shift], u, v & within)
                if mirror:
                    append(&neighbours[0], &owners[0], &cursors[u >> shift], v, u & within)
            tick(&watch, STEPS_PER_ENTRY)
        for i in range(bands):
            changed |= cursors[i] != starts[i + 1]
    if changed:
        raise RuntimeError("the graph changed while it was being read")
    offsets_array = sort_bands(starts, neighbours, owners, n, shift, &watch)
    neighbours = None
    neighbours_array.resize(offsets_array[n], refcheck=False)
    return Adjacency(offsets_array, neighbours_array)


cdef inline void append(int* neighbours, uint16_t* owners, int64_t* end, int u, int owner) noexcept nogil:
    cdef int64_t at = end[0]
    end[0] = at + 1
    neighbours[at] = u
    if owner:  # so that bands of one row leave this memory untouched
        owners[at] = <uint16_t>owner
        prefetch(neighbours + at + 16)
        prefetch(owners + at + 32)


cdef sort_bands(
    const int64_t[::1] starts, int[::1] neighbours, const uint16_t[::1] owners, int n, int shift, Watch* watch
):
    """Turns each band into rising rows, closes the gaps that repeats leave, and returns the offsets."""
    offsets_array = np.zeros(n + 1, np.int64)
    cdef int64_t[::1] offsets = offsets_array
    cdef int64_t e, start, count, kept = 0, largest = 0
    cdef Py_ssize_t b, i
    for b in range(starts.shape[0] - 1):
        largest = max(largest, starts[b + 1] - starts[b])
    cdef int[::1] band = np.empty(largest + 1, np.int32)
    cdef int64_t[::1] ends = np.empty((1 << shift) + 1, np.int64)
    with nogil:
        for b in range(starts.shape[0] - 1):
            if shift:
                memset(&ends[0], 0, ends.shape[0] * sizeof(int64_t))
                for e in range(starts[b], starts[b + 1]):
                    ends[owners[e] + 1] += 1
                for i in range(1 << shift):
                    ends[i + 1] += ends[i]
                for e in range(starts[b], starts[b + 1]):
                    band[ends[owners[e]]] = neighbours[e]
                    ends[owners[e]] += 1
                    tick(watch, 1)
            else:
                ends[0] = starts[b + 1] - starts[b]
                memcpy(&band[0], &neighbours[starts[b]], ends[0] * sizeof(int))
            start = 0
            for i in range(min(1 << shift, n - (b << shift))):
                count = sort_row(&band[start], ends[i] - start, n, &neighbours[kept])
                memcpy(&neighbours[kept], &band[start], count * sizeof(int))
                tick(watch, 1 + STEPS_PER_ENTRY * (ends[i] - start))
                start = ends[i]
                kept += count
                offsets[(b << shift) + i + 1] = kept
    return offsets_array
