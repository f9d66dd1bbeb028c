"""Two bounds that hold in any order of the vertices, and orders that make them exact on perfect graphs.

A clique is a path that rises in the order. In a comparability graph, with its edges oriented transitively,
every such path is a clique. A clique also lies among its last vertex and that one's earlier neighbours. In a
chordal graph, in the order of lexicographic breadth-first search, those are a clique.
"""

cimport cython
from libc.stdint cimport int64_t

from base.bitset cimport Word, has
from base.buffers cimport hold, reserve, to_array
from base.watch cimport Watch, tick, watch_until

import numpy as np


cdef struct Cut:  # two neighbouring runs of the order, which have yet to refine each other
    int first, middle, stop


@cython.final
cdef class Orders:
    """An ordered partition of the vertices, as it is refined."""

    cdef const Word* rows
    cdef const int64_t* weights
    cdef int n, cut_count
    cdef Py_ssize_t words
    cdef int* order
    cdef int* ends  # by the first place of a class in `order`: the place after its last
    cdef Cut* cuts
    cdef Watch watch
    cdef list held

    def __cinit__(self, rows, weights, double deadline):
        self.held, self.n, self.words = [], rows.shape[0], rows.shape[1]
        self.rows = <Word*>hold(self.held, rows, 8)
        self.weights = <int64_t*>hold(self.held, weights, 8)
        self.order = <int*>hold(self.held, np.arange(self.n, dtype=np.int32), 4)
        self.ends = <int*>reserve(self.held, self.n, sizeof(int))
        self.cuts = <Cut*>reserve(self.held, self.n, sizeof(Cut))
        self.watch = watch_until(deadline)

    cdef inline bint are_adjacent(self, int u, int v) noexcept nogil:
        return has(self.rows + u * self.words, v)

    cdef inline void cut(self, int first, int middle) noexcept nogil:
        self.cuts[self.cut_count] = Cut(first, middle, self.ends[first])
        self.cut_count += 1
        self.ends[middle] = self.ends[first]
        self.ends[first] = middle

    cdef int refine(self, int first, int stop, int pivot, bint neighbours_first) except -1 nogil:
        """Split each class of a run by adjacency to a vertex outside it."""
        cdef int i, v, end, middle
        tick(&self.watch, 1 + stop - first)
        while first < stop:
            middle, end = first, self.ends[first]
            if end - first > 1:
                for i in range(first, end):
                    v = self.order[i]
                    if self.are_adjacent(pivot, v) == neighbours_first:
                        self.order[i] = self.order[middle]
                        self.order[middle] = v
                        middle += 1
                if first < middle < end:
                    self.cut(first, middle)
            first = end
        return 0

    cdef int search_lexicographically(self, bint complement) except -1 nogil:
        cdef int i
        self.ends[0], self.cut_count = self.n, 0
        for i in range(self.n - 1):
            if self.ends[i] > i + 1:
                self.cut(i, i + 1)
            self.refine(i + 1, self.n, self.order[i], not complement)
        return 0

    cdef int orient_transitively(self, int* rank) except -1 nogil:
        """After Habib et al., 2000: a module's last vertex in the complement's search is a source."""
        cdef int i, last, first = 0
        cdef Cut cut
        self.search_lexicographically(True)
        for i in range(self.n):
            rank[self.order[i]] = i
        self.ends[0], self.cut_count = self.n, 0
        for first in range(self.n):
            if self.ends[first] == first + 1:
                continue
            last = first
            for i in range(first, self.ends[first]):
                last = i if rank[self.order[i]] > rank[self.order[last]] else last
            self.order[first], self.order[last] = self.order[last], self.order[first]
            self.cut(first, first + 1)
            while self.cut_count:
                self.cut_count -= 1
                cut = self.cuts[self.cut_count]
                for i in range(cut.first, cut.middle):
                    self.refine(cut.middle, cut.stop, self.order[i], False)
                for i in range(cut.middle, cut.stop):
                    self.refine(cut.first, cut.middle, self.order[i], True)
        return 0

    cdef int64_t sweep(self, bint along_paths, int64_t* reach, int* before, int* last) except -1 nogil:
        """Return the bound, and put in `last` the place of the vertex that sets it.

        `before` gets, by place, the previous place on the heaviest path that ends there.
        """
        cdef int i, j
        cdef int64_t most, total, is_neighbour
        last[0] = 0
        for i in range(self.n):
            most, total, before[i] = 0, 0, -1
            for j in range(i):
                is_neighbour = -<int64_t>self.are_adjacent(self.order[i], self.order[j])
                total += self.weights[self.order[j]] & is_neighbour
                if reach[j] & is_neighbour > most:
                    most, before[i] = reach[j], j
            reach[i] = self.weights[self.order[i]] + (most if along_paths else total)
            last[0] = i if reach[i] > reach[last[0]] else last[0]
            tick(&self.watch, 1 + i)
        return reach[last[0]]

    def solve(self, bint comparability):
        """``(clique, bound)``. They meet if the graph is of the kind asked: comparability, or chordal."""
        cdef int64_t* reach = <int64_t*>reserve(self.held, self.n, 8)
        cdef int* before = <int*>reserve(self.held, self.n, 4)
        cdef int* clique = <int*>reserve(self.held, self.n, 4)
        cdef int i, j, size = 0
        cdef int64_t bound
        with nogil:
            if comparability:
                self.orient_transitively(before)
            else:
                self.search_lexicographically(False)
            bound = self.sweep(comparability, reach, before, &i)
            while i >= 0:
                j = 0
                while j < size and self.are_adjacent(self.order[i], clique[j]):
                    j += 1
                clique[size] = self.order[i]
                size += j == size
                i = before[i] if comparability else i - 1
                tick(&self.watch, 1 + j)
        return to_array(np, clique, size), bound
