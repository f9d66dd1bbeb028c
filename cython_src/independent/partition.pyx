"""A greedy partition of a graph into cliques: the cover of cover_bound.pxd, where every weight is 1."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from base.watch cimport watch_until
from independent.cover_bound cimport Cover, cover_by_cliques, release_cover
from independent.reducer cimport Reducer, load, release_reducer

import numpy as np


def into_cliques(adjacency, double deadline):
    """``(offsets, members, work)``, in compressed rows."""
    cdef Reducer r
    cdef Cover cover
    cdef int i, n = adjacency.n
    offsets_array, members_array = np.full(n + 1, n, np.int64), np.empty(n, np.int32)
    cdef int64_t[::1] offsets = offsets_array
    cdef int[::1] members = members_array
    memset(&r, 0, sizeof(r))
    memset(&cover, 0, sizeof(cover))
    r.watch = watch_until(deadline)
    try:
        load(&r, adjacency, np.ones(n, np.int64))
        with nogil:
            cover_by_cliques(&cover, &r.g, &r.watch)
            for i in range(cover.clique_count):
                offsets[i] = cover.cliques[i].first
            for i in range(n):
                members[i] = cover.entries[i].vertex
        return offsets_array[: cover.clique_count + 1], members_array, r.g.work + cover.work
    finally:
        release_reducer(&r)
        release_cover(&cover)
