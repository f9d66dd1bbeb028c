"""Renumbers a graph by its degeneracy order, for the searches of neighbourhood.pxd."""

from libc.stdint cimport int64_t

from base.watch cimport Watch, tick, watch_until

from collections import namedtuple

import numpy as np

from nx_mct._native.cores import degeneracy


Ranking = namedtuple("Ranking", ["offsets", "neighbours", "ahead", "vertices"])


def ranked(adjacency, int least_core, double deadline=float("inf")):
    """The `least_core`-core, with the last vertex peeled first."""
    order, core = degeneracy(adjacency, deadline)
    return in_order(adjacency, order[core[order] >= least_core][::-1].copy(), deadline)


def in_order(adjacency, vertices_array, double deadline):
    """The subgraph whose rank r is the vertex `vertices[r]`.

    Rows rise, and the first `ahead[r]` entries of row r are below r.
    """
    cdef const int[::1] vertices = vertices_array
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef Py_ssize_t count = vertices.shape[0], r
    cdef int[::1] rank = np.full(offsets.shape[0], -1, np.int32)
    offsets_array, ahead_array = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int32)
    cdef int64_t[::1] new_offsets = offsets_array
    cdef int[::1] ahead = ahead_array
    cdef int64_t e, degree
    cdef int v, u
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for r in range(count):
            rank[vertices[r]] = <int>r
        for r in range(count):
            v = vertices[r]
            degree = offsets[v + 1] - offsets[v]
            if count < offsets.shape[0] - 1:
                for e in range(offsets[v], offsets[v + 1]):
                    degree -= rank[neighbours[e]] < 0
                tick(&watch, offsets[v + 1] - offsets[v])
            new_offsets[r + 1] = new_offsets[r] + degree
    neighbours_array = np.empty(new_offsets[count] + 1, np.int32)
    cdef int[::1] new_neighbours = neighbours_array
    cdef int64_t[::1] ends = offsets_array.copy()
    with nogil:
        # Appending each rank in turn to its neighbours' rows leaves them sorted.
        for r in range(count):
            v = vertices[r]
            ahead[r] = <int>(ends[r] - new_offsets[r])
            for e in range(offsets[v], offsets[v + 1]):
                u = rank[neighbours[e]]
                if u >= 0:
                    new_neighbours[ends[u]] = <int>r
                    ends[u] += 1
            tick(&watch, 4 * (1 + offsets[v + 1] - offsets[v]))
    return Ranking(offsets_array, neighbours_array, ahead_array, vertices_array)
