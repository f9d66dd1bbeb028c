"""Families of sets in compressed rows: the graph of their intersections, and its known cliques."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from base.watch cimport Watch, tick, watch_until
from graph.sorted_rows cimport entry_of

import numpy as np

from nx_mct.adjacency import Adjacency, Cliques


def intersection_graph(offsets, elements, int count):
    """The graph of sets of the elements 0..count-1, and the cliques of the sets that share one."""
    cdef int n = len(offsets) - 1
    cdef Watch watch = watch_until(INFINITY)
    holders = transposed(offsets, elements, count, &watch)
    cliques = distinct_rows(holders[0], holders[1], &watch)
    largest = int(np.diff(cliques.offsets).max(initial=0))
    try:  # fail at once, since counting too many edges would take hours
        np.empty(largest * (largest - 1), np.int32)
    except MemoryError:
        raise MemoryError(f"no room for the edges among {largest:,} sets that share an element") from None
    memberships = transposed(cliques.offsets, cliques.members, n, &watch)
    ends = np.zeros(n + 2, np.int64)
    join_members(cliques, memberships, ends[2:], None, &watch)
    np.cumsum(ends, out=ends)
    neighbours = np.empty(ends[n + 1], np.int32)
    join_members(cliques, memberships, ends[1:], neighbours, &watch)
    return Adjacency(ends[: n + 1], neighbours), cliques


cdef join_members(cliques, memberships, int64_t[::1] ends, int[::1] neighbours, Watch* watch):
    """Append each vertex to its neighbours' rows, which therefore rise. With no `neighbours`, only count."""
    cdef const int64_t[::1] starts = cliques.offsets, offsets = memberships[0]
    cdef const int[::1] members = cliques.members, joined = memberships[1]
    cdef int n = <int>offsets.shape[0] - 1, u, v
    cdef int[::1] last_seen_by = np.full(n, -1, np.int32)
    cdef bint counting = neighbours is None
    cdef int64_t e, i
    with nogil:
        for v in range(n):
            last_seen_by[v] = v
            for e in range(offsets[v], offsets[v + 1]):
                for i in range(starts[joined[e]], starts[joined[e] + 1]):
                    u = members[i]
                    if last_seen_by[u] != v:
                        last_seen_by[u] = v
                        if not counting:
                            neighbours[ends[u]] = v
                        ends[u] += 1
                tick(watch, 4 * (starts[joined[e] + 1] - starts[joined[e]]))


cdef tuple transposed(const int64_t[::1] offsets, const int[::1] entries, int count, Watch* watch):
    """For each of 0..count-1, the rows that have it, rising, and as often as they have it."""
    ends_array, rows_array = np.zeros(count + 2, np.int64), np.empty(entries.shape[0], np.int32)
    cdef int64_t[::1] ends = ends_array
    cdef int[::1] rows = rows_array
    cdef int64_t e
    cdef int row
    with nogil:
        for e in range(entries.shape[0]):
            ends[<int64_t>entries[e] + 2] += 1
            tick(watch, 4)
        for e in range(count):
            ends[e + 2] += ends[e + 1]
        for row in range(offsets.shape[0] - 1):
            for e in range(offsets[row], offsets[row + 1]):
                rows[ends[entries[e] + 1]] = row
                ends[entries[e] + 1] += 1
                tick(watch, 4)
    return ends_array[: count + 1], rows_array


cdef distinct_rows(const int64_t[::1] offsets, int[::1] members, Watch* watch):
    """The distinct sorted rows of two or more members, as Cliques. It overwrites `members`."""
    cdef dict rows = {}
    cdef int64_t k, e, end
    for k in range(offsets.shape[0] - 1):
        end = offsets[k] + 1
        for e in range(end, offsets[k + 1]):
            members[end] = members[e]
            end += members[end] != members[end - 1]
        if end - offsets[k] > 1:
            rows[(<char*>&members[offsets[k]])[: (end - offsets[k]) * sizeof(int)]] = end - offsets[k]
        tick(watch, 64 + offsets[k + 1] - offsets[k])
    return Cliques(np.cumsum([0, *rows.values()], dtype=np.int64), np.frombuffer(b"".join(rows), np.int32))


def restricted(cliques, const int[::1] kept, adjacency, double deadline, const int64_t[::1] wanted=None):
    """What is left of the cliques (of those `wanted`) in `adjacency`, whose vertex i was `kept[i]`.

    `kept` must rise. A row that is no clique there is dropped.
    """
    cdef const int64_t[::1] starts = cliques.offsets, offsets = adjacency.offsets
    cdef const int[::1] members = cliques.members, neighbours = adjacency.neighbours
    if wanted is None:
        wanted = np.arange(len(cliques.offsets) - 1, dtype=np.int64)
    cdef int64_t k, e, i, end = 0, inside, count = wanted.shape[0] if kept.shape[0] else 0
    cdef int64_t[2] whole = [0, kept.shape[0]]
    for k in range(count):
        end += starts[wanted[k] + 1] - starts[wanted[k]]
    cdef int64_t[::1] ends = np.zeros(count + 1, np.int64), last_row = np.full(kept.shape[0], -1, np.int64)
    cdef int[::1] left = np.empty(end, np.int32)
    cdef int v
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for k in range(count):
            end = ends[k]
            for e in range(starts[wanted[k]], starts[wanted[k] + 1]):
                v = <int>entry_of(whole, &kept[0], 0, members[e])
                if kept[v] == members[e]:
                    left[end], last_row[v] = v, k
                    end += 1
                tick(&watch, 32)
            for i in range(ends[k], end):
                inside = 0
                for e in range(offsets[left[i]], offsets[left[i] + 1]):
                    inside += last_row[neighbours[e]] == k
                tick(&watch, offsets[left[i] + 1] - offsets[left[i]])
                if inside != end - ends[k] - 1:
                    end = ends[k]
                    break
            ends[k + 1] = end
    return distinct_rows(ends, left, &watch)
