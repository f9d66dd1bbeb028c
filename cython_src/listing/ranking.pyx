"""Renumbers a graph by its degeneracy order, for the searches of neighbourhood.pxd."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from base.buffers cimport address, hold, reserve
from base.watch cimport Watch, watch_until
from graph.rows cimport Rows, rows_of
from listing.ranked_rows cimport fill_ranked_rows, size_ranked_rows

from collections import namedtuple

import numpy as np

from nx_mct._native.cores import degeneracy


Ranking = namedtuple("Ranking", ["offsets", "neighbours", "ahead", "vertices"])


def ranked(adjacency, int least_core, double deadline=INFINITY):
    """The `least_core`-core, with the last vertex peeled first."""
    order, core = degeneracy(adjacency, deadline)
    return in_order(adjacency, order[core[order] >= least_core][::-1].copy(), deadline)


def in_order(adjacency, vertices_array, double deadline):
    """The subgraph whose rank r is the vertex `vertices[r]`.

    Rows rise, and the first `ahead[r]` entries of row r are below r.
    """
    cdef list memory = []
    cdef Rows rows, graph = rows_of(adjacency)
    cdef const int* vertices = <int*>address(vertices_array, sizeof(int))
    rows.n = len(vertices_array)
    offsets, ahead_array = np.zeros(rows.n + 1, np.int64), np.zeros(rows.n + 1, np.int32)
    rows.offsets = <int64_t*>hold(memory, offsets, sizeof(int64_t))
    cdef int* ahead = <int*>hold(memory, ahead_array, sizeof(int))
    cdef int* rank = <int*>reserve(memory, graph.n, sizeof(int))
    cdef int64_t* ends = <int64_t*>reserve(memory, rows.n, sizeof(int64_t))
    cdef Watch watch = watch_until(deadline)
    with nogil:
        size_ranked_rows(rows, graph, vertices, rank, &watch)
    neighbours = np.empty(rows.offsets[rows.n] + 1, np.int32)
    rows.neighbours = <int*>hold(memory, neighbours, sizeof(int))
    with nogil:
        fill_ranked_rows(rows, graph, vertices, rank, ahead, ends, &watch)
    return Ranking(offsets, neighbours, ahead_array, vertices_array)
