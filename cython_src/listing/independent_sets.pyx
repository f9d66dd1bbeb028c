"""Lists the maximal independent sets of a sparse graph, in memory that is linear in the graph.

The search takes a free vertex, and later excludes it. An excluded vertex is *waiting* until a neighbour of
it is taken. The waiting vertices are served first, so a dead end shows at once: with none waiting, any
choice gives a set.
"""

cimport cython
from libc.stdint cimport int64_t

from base.buffers cimport hold, reserve

import numpy as np

from nx_mct._native.cores import degeneracy


cdef enum:
    FREE = 0
    TAKEN = 1
    EXCLUDED = 2


cdef struct Decision:
    int vertex
    int passed  # no vertex before this place in the order is free
    int served  # no exclusion before this one is waiting


cdef struct Listing:
    const int64_t* offsets
    const int* neighbours
    const int* order
    int n
    unsigned char* states  # a vertex is free only if it is also not blocked
    int* blocks  # by vertex: how many of its neighbours are taken
    Decision* decisions
    int* exclusions
    int depth  # the number of decisions
    int taken, excluded, free  # how many vertices are in each state
    int passed, served  # as the next decision would record them
    int64_t work


cdef inline bint is_free(const Listing* s, int v) noexcept nogil:
    return (s.states[v] | s.blocks[v]) == 0


cdef inline void take(Listing* s, int v) noexcept nogil:
    cdef int64_t e
    s.decisions[s.depth] = Decision(v, s.passed, s.served)
    s.depth += 1
    s.states[v] = TAKEN
    s.taken += 1
    s.free -= 1
    for e in range(s.offsets[v], s.offsets[v + 1]):
        s.free -= is_free(s, s.neighbours[e])
        s.blocks[s.neighbours[e]] += 1
    s.work += 20 + 4 * (s.offsets[v + 1] - s.offsets[v])


cdef inline void backtrack(Listing* s) noexcept nogil:
    """Exclude the last vertex that was taken. The depth becomes -1 if there is none."""
    cdef int64_t e
    cdef int v
    while s.depth and s.states[s.decisions[s.depth - 1].vertex] == EXCLUDED:
        s.depth -= 1
        s.states[s.decisions[s.depth].vertex] = FREE
        s.excluded -= 1
        s.free += 1
    if not s.depth:
        s.depth = -1
        return
    v = s.decisions[s.depth - 1].vertex
    s.passed, s.served = s.decisions[s.depth - 1].passed, s.decisions[s.depth - 1].served
    s.states[v] = EXCLUDED
    s.taken -= 1
    s.exclusions[s.excluded] = v
    s.excluded += 1
    for e in range(s.offsets[v], s.offsets[v + 1]):
        s.blocks[s.neighbours[e]] -= 1
        s.free += is_free(s, s.neighbours[e])


cdef inline int next_vertex(Listing* s) noexcept nogil:
    """A free neighbour of the waiting vertex that has the fewest such, or else the first free vertex.

    It is -1 at a dead end, and n if the set is maximal.
    """
    cdef int i, v, count, last = -1, fewest = s.n, chosen = s.n
    cdef int64_t e
    while s.served < s.excluded and s.blocks[s.exclusions[s.served]]:
        s.served += 1
    for i in range(s.excluded - 1, s.served - 1, -1):
        v, count = s.exclusions[i], 0
        s.work += 2
        if s.blocks[v]:
            continue
        for e in range(s.offsets[v], s.offsets[v + 1]):
            if is_free(s, s.neighbours[e]):
                count, last = count + 1, s.neighbours[e]
        s.work += 2 * (s.offsets[v + 1] - s.offsets[v])
        if not count:
            return -1
        if count < fewest:
            fewest, chosen = count, last
    if chosen < s.n or not s.free:
        return chosen
    while not is_free(s, s.order[s.passed]):
        s.passed += 1
    return s.order[s.passed]


@cython.final
@cython.auto_pickle(False)
cdef class IndependentSets:
    """The maximal independent sets of at least `min_size` vertices. The first is a greedy one."""

    cdef Listing search
    cdef list memory
    cdef int min_size

    def __cinit__(self, adjacency, int min_size, double deadline):
        cdef Listing* s = &self.search
        cdef list memory = []
        self.memory, self.min_size = memory, min_size
        s.n = s.free = adjacency.n
        s.offsets = <const int64_t*>hold(memory, adjacency.offsets, sizeof(int64_t))
        s.neighbours = <const int*>hold(memory, adjacency.neighbours, sizeof(int))
        s.order = <const int*>hold(memory, degeneracy(adjacency, deadline)[0], sizeof(int))
        s.states = <unsigned char*>reserve(memory, s.n, 1)
        s.blocks = <int*>reserve(memory, s.n, sizeof(int))
        s.decisions = <Decision*>reserve(memory, s.n, sizeof(Decision))
        s.exclusions = <int*>reserve(memory, s.n, sizeof(int))

    @property
    def is_finished(self):
        return self.search.depth < 0

    def advance(self, int64_t budget, Py_ssize_t room):
        """A batch of about `room` numbers at most, and the work done."""
        cdef Listing* s = &self.search
        batch_array = np.empty(room + s.n + 2, np.int32)
        cdef int[::1] batch = batch_array
        cdef Py_ssize_t filled = 0
        cdef int v
        s.work = 0
        with nogil:
            while s.depth >= 0 and s.work < budget and filled < room:
                v = next_vertex(s) if s.taken + s.free >= self.min_size else -1
                if 0 <= v < s.n:
                    take(s, v)
                    continue
                if v == s.n:
                    batch[filled] = s.taken
                    filled += 1
                    for v in range(s.n):
                        batch[filled] = v
                        filled += s.states[v] == TAKEN
                    s.work += s.n
                backtrack(s)
        return batch_array[:filled], s.work


def addable_vertex(adjacency, const unsigned char[::1] chosen):
    """The first vertex that could join the `chosen` independent set, or None."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int v
    cdef int64_t e
    for v in range(chosen.shape[0]):
        if not chosen[v]:
            e = offsets[v]
            while e < offsets[v + 1] and not chosen[neighbours[e]]:
                e += 1
            if e == offsets[v + 1]:
                return v
    return None
