"""The steps that prepare a sparse graph for the search, each in time linear in n + m."""

from libc.stdint cimport int64_t

from base.watch cimport Watch, tick, watch_until
from clique.sparse_matrix cimport RUN

import numpy as np


def greedy_clique(adjacency, const int64_t[::1] priority, int start):
    """Grow a clique from `start`, always by the candidate of highest priority."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int[::1] candidates = adjacency.row(start).copy()
    clique_array = np.empty(candidates.shape[0] + 1, np.int32)
    cdef int[::1] clique = clique_array
    cdef int count = <int>candidates.shape[0], size = 1, i, v, u, kept
    cdef int64_t e, stop, step
    clique[0] = start
    with nogil:
        while count:
            v = candidates[0]
            for i in range(count):
                if priority[candidates[i]] > priority[v]:
                    v = candidates[i]
            clique[size] = v
            size += 1
            e, stop, kept = offsets[v], offsets[v + 1], 0
            step = max((stop - e) // count, 1)  # stride through a hub's row
            for i in range(count):
                u = candidates[i]
                while e + step < stop and neighbours[e + step] <= u:
                    e += step
                while e < stop and neighbours[e] < u:
                    e += 1
                candidates[kept] = u
                kept += e < stop and neighbours[e] == u
            count = kept
    return clique_array[:size]


def neighbourhood_weights(adjacency, const int64_t[::1] weights, double deadline):
    """The weight of each vertex together with its neighbours."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    totals_array = np.array(weights)
    cdef int64_t[::1] totals = totals_array
    cdef Py_ssize_t v
    cdef int64_t e
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for v in range(totals.shape[0]):
            for e in range(offsets[v], offsets[v + 1]):
                totals[v] += weights[neighbours[e]]
            tick(&watch, 1 + offsets[v + 1] - offsets[v])
    return totals_array


def earlier_neighbours(adjacency, const int[::1] order, double deadline):
    """Rename `order[i]` to i, and return compressed rows of each vertex's lower neighbours, rising.

    RUN zeros follow the last row, since sparse_matrix.pxd reads past its end.
    """
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int n = <int>order.shape[0], i
    cdef int[::1] rank = np.full(offsets.shape[0], -1, np.int32)
    offsets_array = np.zeros(n + 2, np.int64)
    cdef int64_t[::1] ends = offsets_array
    cdef int64_t e, count
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for i in range(n):
            rank[order[i]] = i
        for i in range(n):
            count = 0
            for e in range(offsets[order[i]], offsets[order[i] + 1]):
                count += <unsigned int>rank[neighbours[e]] < <unsigned int>i
            ends[i + 2] = ends[i + 1] + count
            tick(&watch, 1 + offsets[order[i] + 1] - offsets[order[i]])
    neighbours_array = np.zeros(ends[n + 1] + RUN, np.int32)
    cdef int[::1] earlier = neighbours_array, later = np.empty(n + 1, np.int32)
    with nogil:
        for i in range(n):
            count = 0
            for e in range(offsets[order[i]], offsets[order[i] + 1]):  # with no jump to mispredict
                later[count] = rank[neighbours[e]]
                count += later[count] > i
            for e in range(count):
                earlier[ends[later[e] + 1]] = i
                ends[later[e] + 1] += 1
            tick(&watch, 1 + offsets[order[i] + 1] - offsets[order[i]])
    return offsets_array[:n + 1], neighbours_array


def ceilings(const int64_t[::1] offsets, const int[::1] earlier, const int64_t[::1] weights, double deadline):
    """For each vertex, a bound on the cliques that it makes with its earlier neighbours.

    The graph is coloured greedily. A clique has at most the heaviest neighbour of each colour.
    """
    cdef Py_ssize_t n = weights.shape[0], v
    ceilings_array = np.array(weights)
    cdef int64_t[::1] ceiling = ceilings_array
    cdef int[::1] colour = np.empty(n, np.int32)
    cdef int64_t[::1] heaviest = np.zeros(n + 1, np.int64)  # by colour
    cdef int64_t e, gain
    cdef int u, k
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for v in range(n):
            for e in range(offsets[v], offsets[v + 1]):
                u = earlier[e]
                gain = max(weights[u] - heaviest[colour[u]], 0)
                heaviest[colour[u]] += gain
                ceiling[v] += gain
            k = 0
            while heaviest[k]:
                k += 1
            colour[v] = k
            for e in range(offsets[v], offsets[v + 1]):
                heaviest[colour[earlier[e]]] = 0
            tick(&watch, 1 + offsets[v + 1] - offsets[v])
    return ceilings_array
