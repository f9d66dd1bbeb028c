"""A cover of the vertices by cliques, in polynomial time."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from base.random_stream cimport random_below
from base.watch cimport Watch, tick, watch_until

import numpy as np


def clique_cover(adjacency, first_order, int enough, int64_t budget):
    """Each vertex's clique, from 0, by Culberson's iterated greedy. It stops early at `enough` cliques.

    A pass puts each vertex into the first clique that it fits. The next takes the vertices clique by clique,
    so it cannot need more. Each clique is maximal among the vertices that the earlier ones leave.
    """
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int n = adjacency.n, count, i, j, v, c, first
    cliques_array = np.empty(n, np.int32)
    cdef int[::1] cliques = cliques_array, order = np.array(first_order, np.int32)
    cdef int[::1] sizes = np.empty(n, np.int32), turns = np.empty(n, np.int32), ends = np.empty(n, np.int32)
    cdef int[::1] met = np.zeros(n + 1, np.int32), previous = np.empty(n, np.int32)
    cdef int64_t e
    cdef uint64_t random = 0
    cdef Watch watch = watch_until(INFINITY)
    with nogil:
        while True:
            count = 0
            for v in range(n):
                cliques[v] = n
            for i in range(n):
                v, first = order[i], count
                for e in range(offsets[v], offsets[v + 1]):
                    c = cliques[neighbours[e]]
                    met[c] += 1
                    if c < first and met[c] == sizes[c]:
                        first = c
                for e in range(offsets[v], offsets[v + 1]):
                    met[cliques[neighbours[e]]] = 0
                if first == count:
                    sizes[count] = 0
                    count += 1
                cliques[v] = first
                sizes[first] += 1
                tick(&watch, 1 + 2 * (offsets[v + 1] - offsets[v]))
            budget -= 30 * <int64_t>n + 4 * offsets[n]
            if count <= enough or budget <= 0:
                break
            for c in range(count):
                j = random_below(&random, c + 1)
                turns[c] = turns[j]
                turns[j] = c
            first = 0
            for j in range(count):
                ends[turns[j]] = first
                first += sizes[turns[j]]
            for i in range(n):
                previous[i] = order[i]
            for i in range(n - 1, -1, -1):
                order[ends[cliques[previous[i]]]] = previous[i]
                ends[cliques[previous[i]]] += 1
    return cliques_array
