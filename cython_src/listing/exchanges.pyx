"""Maximal solutions near a given one: force a vertex in, drop its *rivals*, and fill up greedily.

A vertex's rivals are the members that it cannot be with. Whatever can join afterwards has no rivals
but dropped ones, so each vertex is filed under one of its rivals and no search is needed.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from base.buffers cimport hold, reserve, to_array
from graph.sorted_rows cimport row_has

import numpy as np


cdef enum:
    MOST_RIVALS = 4  # a vertex with more rivals seldom leads to a good solution
    MOST_JOINERS = 1024  # vertices that an exchange may free, since filling up is quadratic in their number


cdef struct Outsider:
    int count  # of its rivals; above MOST_RIVALS for a member, or if they are too many
    int next  # 1 + the next vertex that is filed under the same rival, or 0
    int rivals[MOST_RIVALS]


@cython.final
@cython.auto_pickle(False)
cdef class Exchanges:
    cdef list memory
    cdef const int64_t* offsets
    cdef const int* neighbours
    cdef const int64_t* weights
    cdef int n, added_count
    cdef bint independent
    cdef const int[::1] members
    cdef Outsider* outsiders
    cdef int* first  # by member: 1 + the first vertex that is filed under it, or 0
    cdef unsigned char* is_marked  # scratch, all False between uses
    cdef int* listed
    cdef int joiners[MOST_JOINERS]
    cdef int added[MOST_JOINERS + 1]
    cdef int64_t work

    def __cinit__(self, adjacency, weights, bint independent):
        cdef list memory = []
        self.memory, self.n, self.independent = memory, adjacency.n, independent
        self.offsets = <const int64_t*>hold(memory, adjacency.offsets, sizeof(int64_t))
        self.neighbours = <const int*>hold(memory, adjacency.neighbours, sizeof(int))
        self.weights = <const int64_t*>hold(memory, weights, sizeof(int64_t))
        self.outsiders = <Outsider*>reserve(memory, self.n, sizeof(Outsider))
        self.first = <int*>reserve(memory, self.n, sizeof(int))
        self.is_marked = <unsigned char*>reserve(memory, self.n, 1)
        self.listed = <int*>reserve(memory, self.n + 1, sizeof(int))

    cdef inline bint conflict(self, int u, int v) noexcept nogil:
        return row_has(self.offsets, self.neighbours, u, v) == self.independent

    cdef void find_rivals(self) noexcept nogil:
        cdef int size = <int>self.members.shape[0], i, v, member
        cdef int most = min(max(size // 3, 1), <int>MOST_RIVALS)  # dropping more rivals would leave little
        cdef int64_t e
        cdef Outsider* outsider
        for v in range(self.n):
            self.outsiders[v].count = 0 if self.independent else size
        for i in range(size):
            member = self.members[i]
            self.first[member], self.outsiders[member].count = 0, size + MOST_RIVALS + 1
            for e in range(self.offsets[member], self.offsets[member + 1]):
                outsider = self.outsiders + self.neighbours[e]
                if self.independent:
                    outsider.rivals[min(outsider.count, MOST_RIVALS - 1)] = member
                outsider.count += 1 if self.independent else -1
            self.work += 2 * (self.offsets[member + 1] - self.offsets[member])
        for v in range(self.n):
            outsider = self.outsiders + v
            if outsider.count > most:
                outsider.count = MOST_RIVALS + 1
            elif outsider.count:
                if not self.independent:
                    outsider.count = 0
                    for i in range(size):
                        if self.conflict(v, self.members[i]):
                            outsider.rivals[outsider.count] = self.members[i]
                            outsider.count += 1
                    self.work += 10 * size
                outsider.next, self.first[outsider.rivals[0]] = self.first[outsider.rivals[0]], v + 1
        self.work += 4 * self.n

    cdef int find_joiners(self, int v) noexcept nogil:
        """List the other vertices whose rivals are all v's too. Returns how many, or -1 if too many."""
        cdef Outsider* own = self.outsiders + v
        cdef Outsider* other
        cdef int i, j, u, count = 0
        cdef bint is_freed
        for i in range(own.count):
            self.is_marked[own.rivals[i]] = True
        for i in range(own.count):
            u = self.first[own.rivals[i]] - 1
            while u >= 0 and count < MOST_JOINERS:
                other, is_freed = self.outsiders + u, u != v
                for j in range(1, other.count):
                    is_freed &= self.is_marked[other.rivals[j]]
                self.joiners[count] = u
                count += is_freed
                u = other.next - 1
                self.work += 5
        for i in range(own.count):
            self.is_marked[own.rivals[i]] = False
        return count if count < MOST_JOINERS else -1

    cdef bint exchange(self, int v, int64_t* gain) noexcept nogil:
        """Set `added`, and the `gain` of forcing v in. False if that is not worth trying."""
        cdef Outsider* own = self.outsiders + v
        cdef int count = self.find_joiners(v) if 0 < own.count <= MOST_RIVALS else -1, kept, heaviest, i, u
        if count < 0:
            return False
        gain[0] = self.added_count = 0
        for i in range(own.count):
            gain[0] -= self.weights[own.rivals[i]]
        while v >= 0:
            self.added[self.added_count] = v
            self.added_count += 1
            gain[0] += self.weights[v]
            kept, heaviest = 0, -1
            for i in range(count):
                u = self.joiners[i]
                if u != v and not self.conflict(v, u):
                    self.joiners[kept] = u
                    kept += 1
                    if heaviest < 0 or self.weights[u] > self.weights[heaviest]:
                        heaviest = u
            self.work += 10 * count
            v, count = heaviest, kept
        return True

    def around(self, const int[::1] members, int64_t budget):
        """The vertices that may be forced into this maximal solution, and what each gains."""
        vertices_array, gains_array = np.empty(self.n, np.int32), np.empty(self.n, np.int64)
        cdef int[::1] vertices = vertices_array
        cdef int64_t[::1] gains = gains_array
        cdef int v, count = 0
        self.members, self.work = members, 0
        with nogil:
            self.find_rivals()
            for v in range(self.n):
                if self.work < budget and self.exchange(v, &gains[count]):
                    vertices[count] = v
                    count += 1
        return vertices_array[:count], gains_array[:count]

    def forcing(self, int v):
        """The solution, in rising order, for a vertex that the last `around` gave."""
        cdef Outsider* own = self.outsiders + v
        cdef int64_t gain
        cdef int i, count = 0
        self.exchange(v, &gain)
        for i in range(self.members.shape[0]):
            self.is_marked[self.members[i]] = True
        for i in range(own.count):
            self.is_marked[own.rivals[i]] = False
        for i in range(self.added_count):
            self.is_marked[self.added[i]] = True
        for i in range(self.n):
            self.listed[count] = i
            count += self.is_marked[i]
        memset(self.is_marked, 0, self.n)
        return to_array(np, self.listed, count)
