"""Passes over the vertices of a node of the search."""

from libc.stdint cimport int64_t

from packing.domain cimport FREE, OUT, TAKEN, take_vertex

import numpy as np


def take(adjacency, unsigned char[::1] states, const int[::1] vertices):
    """Take each of the vertices that is still free."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef Py_ssize_t i
    with nogil:
        for i in range(vertices.shape[0]):
            if states[vertices[i]] == FREE:
                take_vertex(offsets, neighbours, states, vertices[i])


def take_isolated(adjacency, unsigned char[::1] states):
    """Take the free vertices that have no free neighbour. Returns the number that stay free."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int v, free = 0
    cdef int64_t e
    with nogil:
        for v in range(states.shape[0]):
            if states[v] == FREE:
                e = offsets[v]
                while e < offsets[v + 1] and states[neighbours[e]] == OUT:
                    e += 1
                if e == offsets[v + 1]:
                    states[v] = TAKEN
                else:
                    free += 1
    return free


def sums_around(adjacency, const double[::1] values, const int[::1] vertices):
    """For each of the vertices, the sum of its neighbours' values."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    result = np.zeros(vertices.shape[0])
    cdef double[::1] sums = result
    cdef Py_ssize_t i
    cdef int64_t e
    with nogil:
        for i in range(vertices.shape[0]):
            for e in range(offsets[vertices[i]], offsets[vertices[i] + 1]):
                sums[i] += values[neighbours[e]]
    return result


def breadth_first(adjacency, const unsigned char[::1] wanted, const int[::1] starts):
    """The `wanted` vertices that can be reached through such vertices, from each of the starts in turn."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef unsigned char[::1] is_left = np.array(wanted)
    result = np.empty(wanted.shape[0], np.int32)
    cdef int[::1] order = result
    cdef int i, done = 0, count = 0
    cdef int64_t e
    with nogil:
        for i in range(starts.shape[0]):
            if is_left[starts[i]]:
                order[count], is_left[starts[i]] = starts[i], False
                count += 1
            while done < count:
                for e in range(offsets[order[done]], offsets[order[done] + 1]):
                    if is_left[neighbours[e]]:
                        order[count], is_left[neighbours[e]] = neighbours[e], False
                        count += 1
                done += 1
    return result[:count]
