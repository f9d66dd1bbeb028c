"""Lists every clique, by rising size and then in lexicographic order.

A depth-first pass for each size keeps the memory linear in the graph, where a queue would hold all
the cliques of one size. Level d of the stack is the rising list of vertices that can follow
clique[:d]; level 0 has only the vertices that began a clique in the last pass.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdint cimport INT64_MAX, int64_t

from base.buffers cimport hold, reserve
from listing.labelling cimport labelled
from base.watch cimport Watch, tick, watch_until

import numpy as np


cdef enum Progress:
    FAILED = -1
    EXHAUSTED
    FOUND
    SEARCHING

cdef enum:
    PATIENCE = 1 << 12  # moves of the stack that are worth a release of the GIL


cdef struct Level:
    const int* next
    const int* end
    int* room  # where the level above may write its list


cdef inline const int* first_from(const int* start, const int* end, int v) noexcept nogil:
    """The first entry that is at least v."""
    cdef const int* middle
    while start < end:
        middle = start + (end - start) // 2
        if middle[0] < v:
            start = middle + 1
        else:
            end = middle
    return start


cdef inline int* merge(
    const int* a, const int* a_end, const int* b, const int* b_end, int* both
) noexcept nogil:
    """Write the intersection of two rising lists and return its end. A hub's long list is only probed."""
    cdef int x, y
    if a_end - a > b_end - b:
        a, a_end, b, b_end = b, b_end, a, a_end
    cdef bint lopsided = (b_end - b) // 16 > a_end - a
    while a < a_end and b < b_end:
        if lopsided:
            b = first_from(b, b_end - 1, a[0])
        x, y = a[0], b[0]
        both[0] = x
        both += x == y
        a += x <= y
        b += y <= x
    return both


@cython.final
@cython.auto_pickle(False)
cdef class AllCliques:
    """Every clique of `smallest` to `largest` vertices, as a list of `labels`. There must be such a size.

    It is not reentrant: drive it from a generator, or use it up at once.
    """

    cdef list memory, labels
    cdef const int64_t* offsets
    cdef const int* neighbours
    cdef int* roots
    cdef Py_ssize_t fruitful  # how many roots have begun a clique in this pass
    cdef Level* levels
    cdef int* clique
    cdef int size, largest, depth
    cdef Watch watch

    def __cinit__(self, adjacency, labels, int smallest=1, int largest=INT_MAX):
        cdef list memory = []
        self.memory, self.labels = memory, list(labels)
        cdef Py_ssize_t n = adjacency.n
        if len(self.labels) != n:
            raise ValueError("every vertex needs one label")
        self.offsets = <const int64_t*>hold(memory, adjacency.offsets, sizeof(int64_t))
        self.neighbours = <const int*>hold(memory, adjacency.neighbours, sizeof(int))
        self.roots = <int*>hold(memory, np.arange(n + 1, dtype=np.int32), sizeof(int))
        self.clique = <int*>reserve(memory, n, sizeof(int))
        self.levels = <Level*>reserve(memory, n + 2, sizeof(Level))
        # Each level lists edges of another vertex, so all of them fit in the room of the edges.
        cdef int* room = <int*>reserve(memory, adjacency.m + 1, sizeof(int))
        self.levels[0] = Level(self.roots, self.roots + n, room)
        self.size, self.largest = max(smallest, 1), largest
        self.watch = watch_until(float("inf"))

    cdef Progress advance(self, int64_t moves) except FAILED nogil:
        """Move towards the next clique."""
        cdef Level* level
        cdef const int* start
        cdef const int* end
        cdef int* written
        cdef int v
        while moves:
            moves -= 1
            level = self.levels + self.depth
            if self.depth == 0 and level.next == level.end:
                if self.fruitful == 0 or self.size >= self.largest:
                    return EXHAUSTED
                level.next, level.end = self.roots, self.roots + self.fruitful
                self.fruitful = 0
                self.size += 1
            if self.depth and level.end - level.next < self.size - self.depth:
                self.depth -= 1
                continue
            v = self.clique[self.depth] = level.next[0]
            level.next += 1
            if self.depth + 1 == self.size:
                if self.fruitful == 0 or self.roots[self.fruitful - 1] != self.clique[0]:
                    self.roots[self.fruitful] = self.clique[0]
                    self.fruitful += 1
                return FOUND
            end = self.neighbours + self.offsets[v + 1]
            start = first_from(self.neighbours + self.offsets[v], end, v)
            if self.depth == 0:
                level[1] = Level(start, end, level.room)
            else:
                written = merge(level.next, level.end, start, end, level.room)
                level[1] = Level(level.room, written, written)
            self.depth += 1
            tick(&self.watch, 16 + 4 * (end - start))
        return SEARCHING

    def __iter__(self):
        return self

    def __next__(self):
        tick(&self.watch, 64 + self.size)
        cdef Progress progress = self.advance(PATIENCE)
        if progress == SEARCHING:
            with nogil:
                progress = self.advance(INT64_MAX)
        if progress == EXHAUSTED:
            raise StopIteration
        return labelled(self.labels, self.clique, self.size)
