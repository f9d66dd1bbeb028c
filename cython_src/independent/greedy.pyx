"""A first independent set and a first bound, in near-linear time.

Both work in place, and what they have written is valid whenever the deadline or Ctrl-C ends them.
"""

from libc.stdint cimport int64_t

from graph.sorted_rows cimport row_has
from base.watch cimport Watch, tick, watch_until

import numpy as np


cdef enum:
    GRADES = 1024
    CLIQUES_PER_VERTEX = 4


def cheapest_first(adjacency, const int64_t[::1] weights, double deadline):
    """The vertices, roughly by the weight that each would shut out for a unit of its own."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int n = <int>weights.shape[0], v, grade
    cdef int64_t e, around
    cdef int[GRADES + 1] starts
    cdef short[::1] grades = np.empty(n, np.short)
    order_array = np.empty(n, np.int32)
    cdef int[::1] order = order_array
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for grade in range(GRADES + 1):
            starts[grade] = 0
        for v in range(n):
            around = 0
            for e in range(offsets[v], offsets[v + 1]):
                around += weights[neighbours[e]]
            grades[v] = <short>min(4.0 * around / weights[v], GRADES - 1.0)
            starts[grades[v] + 1] += 1
            tick(&watch, 8 + 4 * (offsets[v + 1] - offsets[v]))
        for grade in range(GRADES):
            starts[grade + 1] += starts[grade]
        for v in range(n):
            order[starts[grades[v]]] = v
            starts[grades[v]] += 1
    return order_array


def extend(adjacency, const int[::1] order, unsigned char[::1] chosen, double deadline):
    """Add each vertex of `order` that has no chosen neighbour."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef Py_ssize_t i
    cdef int64_t e
    cdef int v
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for i in range(order.shape[0]):
            v = order[i]
            e = offsets[v]
            while e < offsets[v + 1] and not chosen[neighbours[e]]:
                e += 1
            chosen[v] = e == offsets[v + 1]
            tick(&watch, 16 + 2 * (e - offsets[v]))


def cover(adjacency, const int[::1] order, int64_t[::1] contributions, double deadline):
    """Lower `contributions`, which start as the weights, so that a component's sum still bounds its optimum.

    A vertex that pays an amount pays it for a whole clique, since a set has one member of that at most.
    """
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int n = <int>contributions.shape[0], i, j, v, u, size, count, kept, _clique
    cdef int64_t[::1] unpaid = np.array(contributions)
    cdef int[::1] pool = np.empty(n, np.int32)  # the clique so far, then its candidates
    cdef int[::1] seen_from = np.full(n, -1, np.int32)  # by vertex: the last neighbour that marked it
    cdef int64_t e, amount, paid, steps, credit = 64 * (n + offsets[n])
    cdef bint is_hub
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for i in range(order.shape[0]):
            v = order[i]
            for _clique in range(CLIQUES_PER_VERTEX):
                if unpaid[v] == 0:
                    break
                size = count = amount = 0
                for e in range(offsets[v], offsets[v + 1]):
                    pool[count] = neighbours[e]
                    count += unpaid[neighbours[e]] > 0
                tick(&watch, 16 + 4 * (offsets[v + 1] - offsets[v]))
                while size < count and (size == 0 or credit > 0):
                    u = pool[size]
                    amount = max(amount, min(unpaid[u], unpaid[v]))
                    size += 1
                    kept, steps = size, 8 * <int64_t>(count - size)
                    is_hub = offsets[u + 1] - offsets[u] > steps
                    if not is_hub:
                        for e in range(offsets[u], offsets[u + 1]):
                            seen_from[neighbours[e]] = u
                    for j in range(size, count):
                        pool[kept] = pool[j]
                        if is_hub:
                            kept += row_has(&offsets[0], &neighbours[0], u, pool[j])
                        else:
                            kept += seen_from[pool[j]] == u
                    count = kept
                    credit -= steps
                    tick(&watch, 2 * steps)
                for j in range(size):
                    paid = min(amount, unpaid[pool[j]])
                    unpaid[pool[j]] -= paid
                    contributions[pool[j]] -= paid
                unpaid[v] -= amount if size else unpaid[v]
            unpaid[v] = 0
