"""Induced subgraphs, complements and membership checks, on a graph in either form."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from base.bitset cimport Word, bit, has, popcount, prefetch, words_for
from base.buffers cimport address
from base.watch cimport Watch, tick, watch_until

import numpy as np

from nx_mct._native import bit_matrix
from nx_mct.adjacency import Adjacency


def induced(adjacency, const int[::1] vertices, double deadline=INFINITY):
    """The subgraph on `vertices`, which must rise. Its vertex i is `vertices[i]`."""
    if adjacency.bits is not None:
        return bit_matrix.finished(bit_matrix.gathered(adjacency.bits, vertices, deadline), deadline)
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef Py_ssize_t count = vertices.shape[0], words = words_for(offsets.shape[0]), i
    # A set and its running counts stay in the cache, where a table of new names would not.
    cdef Word[::1] members = np.zeros(words, np.uint64)
    cdef int[::1] before = np.zeros(words, np.int32)
    cdef int64_t room = 0, kept = 0, e
    cdef int v
    cdef Watch watch = watch_until(deadline)
    for i in range(count - 1, -1, -1):
        v = vertices[i]
        members[v >> 6] |= bit(v)
        before[v >> 6] = <int>i
        room += min(offsets[v + 1] - offsets[v], count)
    offsets_array, neighbours_array = np.zeros(count + 1, np.int64), np.empty(room + 1, np.int32)
    cdef int64_t[::1] new_offsets = offsets_array
    cdef int[::1] new_neighbours = neighbours_array
    with nogil:
        for i in range(count):
            if i + 8 < count and room:
                prefetch(&offsets[vertices[i + 8]])
                v = vertices[i + 4]
                for e in range(offsets[v], min(offsets[v + 1], offsets[v] + 256), 16):
                    prefetch(&neighbours[e])
            for e in range(offsets[vertices[i]], offsets[vertices[i] + 1]):
                new_neighbours[kept] = neighbours[e]
                kept += has(&members[0], neighbours[e])
            for e in range(new_offsets[i], kept):
                v = new_neighbours[e]
                new_neighbours[e] = before[v >> 6] + popcount(members[v >> 6] & (bit(v) - 1))
            new_offsets[i + 1] = kept
            tick(&watch, 1 + offsets[vertices[i] + 1] - offsets[vertices[i]])
    return Adjacency(offsets_array, neighbours_array[:kept])


def complement(adjacency, double deadline=INFINITY):
    """The complement. The caller makes sure that a matrix of bits is of a reasonable size."""
    return adjacency.keep("complement", lambda: bit_matrix.complement(adjacency, deadline))


def faulty_pair(adjacency, vertices, bint independent):
    """Two of the distinct `vertices` that keep them from being a clique (or independent), or None."""
    vertices = np.ascontiguousarray(vertices)
    if adjacency.bits is not None:
        return bit_matrix.faulty_pair(adjacency.bits, vertices, independent)
    cdef const int64_t* offsets = <int64_t*>address(adjacency.offsets, 8)
    cdef const int* neighbours = <int*>address(adjacency.neighbours, 4)
    cdef const int* members = <int*>address(vertices, 4)
    cdef Py_ssize_t count = len(vertices), i, inside, faulty = -1
    cdef int64_t e
    cdef unsigned char* chosen = <unsigned char*>calloc(adjacency.n + 1, 1)
    if chosen == NULL:
        raise MemoryError("no room to check a solution")
    for i in range(count):
        chosen[members[i]] = 1
    for i in reversed(range(count)):
        inside = 0
        for e in range(offsets[members[i]], offsets[members[i] + 1]):
            inside += chosen[neighbours[e]]
        if inside != (0 if independent else count - 1):
            faulty = members[i]
    free(chosen)
    if faulty < 0:
        return None
    row = set(adjacency.row(faulty).tolist())
    others = [u for u in vertices.tolist() if u != faulty and (u in row) == independent]
    return faulty, min(others, default=faulty)
