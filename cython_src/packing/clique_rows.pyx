"""Cliques of the conflict graph as rows: a first cover, and those that a fractional solution violates.

A vertex's neighbours are held as the non-zero words of a set, so that an intersection costs neither more
than its degree nor more than a row of a matrix.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from base.bitset cimport Word, add, bit, discard, first_bits, has, lowest, popcount, words_for
from base.buffers cimport reserve
from base.watch cimport Watch, tick, watch_until
from packing.ranked cimport Ranked, best_first
from packing.row_buffer cimport RowBuffer, add_term, end_row, release_rows, take_rows

import numpy as np


cdef enum:
    MOST_BRANCHES = 200  # the most branches of the search for a violated clique around one vertex

cdef double SUPPORT = 1e-6  # a vertex whose value is no higher counts as 0
cdef double LEAST_VIOLATION = 0.02


cdef struct Around:  # the 64 neighbours of a vertex with the largest values, in falling order
    Word[64] rows
    double[64] values
    Word best
    double best_value
    int branches


cdef void heaviest_clique(Around* around, Word candidates, Word clique, double value) noexcept nogil:
    cdef Word left, independent
    cdef double bound
    cdef int v
    if value > around.best_value:
        around.best, around.best_value = clique, value + 1e-9
    while candidates and around.branches < MOST_BRANCHES:
        left, bound = candidates, value
        while left and bound <= around.best_value:
            independent = left
            bound += around.values[lowest(left)]
            while independent:
                v = lowest(independent)
                left ^= bit(v)
                independent &= ~(around.rows[v] | bit(v))
        if bound <= around.best_value:
            return
        around.branches += 1
        v = lowest(candidates)
        candidates ^= bit(v)
        heaviest_clique(around, candidates & around.rows[v], clique | bit(v), value + around.values[v])


@cython.final
cdef class CliqueFinder:
    cdef list owned
    cdef int n, size, active_count
    cdef int64_t* firsts  # by vertex: where its words start in `words` and `places`
    cdef int* places  # where in a set each word belongs
    cdef Word* words
    cdef Word* uncovered  # laid out as `words` is: the edges that are in no row yet
    cdef int* clique
    cdef Word* candidates  # the common neighbours of `clique`
    cdef int* active  # the indices of the non-zero words of `candidates`
    cdef Word* spare  # all zeros between uses
    cdef Ranked* ranked
    cdef int* local
    cdef RowBuffer rows
    cdef readonly int64_t adopted  # how many of the given cliques `adopt` has made into rows
    cdef public int covered  # every edge at a vertex below this one is in some row
    cdef public int64_t steps

    def __init__(self, adjacency, double deadline=INFINITY):
        cdef int n = adjacency.n
        cdef int64_t ends = 2 * adjacency.m, room = min(ends, n * <int64_t>words_for(n))
        self.n, self.owned = n, []
        self.firsts = <int64_t*>reserve(self.owned, n + 1, sizeof(int64_t))
        self.places = <int*>reserve(self.owned, room + 3 * <int64_t>n, sizeof(int))
        self.clique, self.active = self.places + room, self.places + room + n
        self.local = self.active + n
        self.words = <Word*>reserve(self.owned, 2 * (room + words_for(n)), sizeof(Word))
        self.uncovered, self.candidates = self.words + room, self.words + 2 * room
        self.spare = self.candidates + words_for(n)
        self.ranked = <Ranked*>reserve(self.owned, n, sizeof(Ranked))
        cdef Watch watch = watch_until(deadline)
        cdef const int64_t[::1] offsets
        cdef const int[::1] neighbours
        cdef const Word[:, ::1] bits
        cdef bint has_bits = adjacency.bits is not None
        cdef int64_t first, count
        cdef int v
        if has_bits:
            bits = adjacency.bits
        else:
            offsets, neighbours = adjacency.offsets, adjacency.neighbours
        with nogil:
            for v in range(n):
                first = self.firsts[v]
                count = self.load_bits(v, bits) if has_bits else self.load_row(v, offsets, neighbours)
                memcpy(self.uncovered + first, self.words + first, count * sizeof(Word))
                self.firsts[v + 1] = first + count
                tick(&watch, 4 + 4 * count)
        self.steps = n + ends

    cdef int64_t load_row(self, int v, const int64_t[::1] offsets, const int[::1] neighbours) noexcept nogil:
        """Store v's neighbours as the non-zero words of a set, and return how many words that takes."""
        cdef int place = -1
        cdef int64_t e, end = self.firsts[v]
        for e in range(offsets[v], offsets[v + 1]):
            end += neighbours[e] >> 6 != place
            place = neighbours[e] >> 6
            self.places[end - 1] = place
            self.words[end - 1] |= bit(neighbours[e])
        return end - self.firsts[v]

    cdef int64_t load_bits(self, int v, const Word[:, ::1] rows) noexcept nogil:
        cdef int place
        cdef int64_t end = self.firsts[v]
        for place in range(words_for(self.n)):
            if rows[v, place]:
                self.places[end], self.words[end] = place, rows[v, place]
                end += 1
        return end - self.firsts[v]

    def __dealloc__(self):
        release_rows(&self.rows)

    cdef void start(self, int v) noexcept nogil:
        cdef int64_t e
        cdef int i
        for i in range(self.active_count):
            self.candidates[self.active[i]] = 0
        self.clique[0], self.size, self.active_count = v, 1, 0
        for e in range(self.firsts[v], self.firsts[v + 1]):
            self.candidates[self.places[e]], self.active[self.active_count] = self.words[e], self.places[e]
            self.active_count += 1
        self.steps += 2 * self.active_count

    cdef void join(self, int v) noexcept nogil:
        """Add a candidate to the clique."""
        cdef Word* kept = self.spare
        cdef int64_t e
        cdef int i, count = 0
        for e in range(self.firsts[v], self.firsts[v + 1]):
            kept[self.places[e]] = self.candidates[self.places[e]] & self.words[e]
        for i in range(self.active_count):
            self.candidates[self.active[i]] = 0
            self.active[count] = self.active[i]
            count += kept[self.active[i]] != 0
        self.steps += 4 + self.active_count + self.firsts[v + 1] - self.firsts[v]
        self.spare, self.candidates, self.active_count = self.candidates, kept, count
        self.clique[self.size] = v
        self.size += 1

    cdef inline int list_candidates(self) noexcept nogil:
        cdef int i, count = 0
        cdef Word word
        for i in range(self.active_count):
            word = self.candidates[self.active[i]]
            while word:
                self.ranked[count].item = 64 * self.active[i] + lowest(word)
                count += 1
                word &= word - 1
        return count

    cdef inline int candidates_beside(self, int v) noexcept nogil:
        cdef int64_t e
        cdef int count = 0
        cdef Word word
        for e in range(self.firsts[v], self.firsts[v + 1]):
            word = self.candidates[self.places[e]] & self.words[e]
            if word:
                count += popcount(word)
        self.steps += 4 + 2 * (self.firsts[v + 1] - self.firsts[v])
        return count

    cdef int complete(self, const double* preference) except -1 nogil:
        """Make the clique maximal, and add it as a row. Without a preference, aim for a large clique."""
        cdef int count = self.list_candidates(), i, v
        for i in range(count):
            v = self.ranked[i].item
            self.ranked[i].score = self.candidates_beside(v) if preference == NULL else preference[v]
        best_first(self.ranked, count)
        self.steps += 20 + 20 * count
        for i in range(count):
            if has(self.candidates, self.ranked[i].item):
                self.join(self.ranked[i].item)
        for i in range(self.size):
            add_term(&self.rows, self.clique[i], 1)
        return end_row(&self.rows, 1)

    cdef void mark_covered(self) noexcept nogil:
        cdef int64_t e
        cdef int i
        for i in range(self.size):
            add(self.spare, self.clique[i])
        for i in range(self.size):
            for e in range(self.firsts[self.clique[i]], self.firsts[self.clique[i] + 1]):
                self.uncovered[e] &= ~self.spare[self.places[e]]
            self.steps += 4 + self.firsts[self.clique[i] + 1] - self.firsts[self.clique[i]]
        for i in range(self.size):
            discard(self.spare, self.clique[i])

    def adopt(self, const int64_t[::1] offsets, const int[::1] members, int64_t steps):
        """Rows from the next given cliques, each made maximal. A member that does not fit is left out."""
        cdef int64_t e, last = self.steps + steps
        with nogil:
            while self.adopted < offsets.shape[0] - 1 and self.steps < last:
                self.start(members[offsets[self.adopted]])
                for e in range(offsets[self.adopted] + 1, offsets[self.adopted + 1]):
                    if has(self.candidates, members[e]):
                        self.join(members[e])
                self.complete(NULL)
                self.mark_covered()
                self.adopted += 1
        return take_rows(&self.rows)

    def cover(self, int64_t steps):
        """Rows from maximal cliques on edges that are in no row yet, found in about `steps` steps."""
        cdef int64_t e, last = self.steps + steps
        with nogil:
            while self.covered < self.n and self.steps < last:
                for e in range(self.firsts[self.covered], self.firsts[self.covered + 1]):
                    if self.uncovered[e]:
                        self.start(self.covered)
                        self.join(64 * self.places[e] + lowest(self.uncovered[e]))
                        self.complete(NULL)
                        self.mark_covered()
                        break
                else:
                    self.covered += 1
        return take_rows(&self.rows)

    cdef int look_around(self, int v, const double* x, const Word* support, Around* around) noexcept nogil:
        """Fill `around`, and leave its vertices in `ranked`. Returns their number."""
        cdef int i, count, u
        cdef int64_t e
        cdef Word word
        cdef double total = x[v]
        self.start(v)
        for i in range(self.active_count):
            self.candidates[self.active[i]] &= support[self.active[i]]
        count = self.list_candidates()
        for i in range(count):
            self.ranked[i].score = x[self.ranked[i].item]
            total += self.ranked[i].score
        if total < 1 + LEAST_VIOLATION:
            return 0
        best_first(self.ranked, count)
        for i in range(count):
            self.local[self.ranked[i].item] = i
            if i >= 64:
                discard(self.candidates, self.ranked[i].item)
        self.steps += 20 * count
        count = min(count, 64)
        for i in range(count):
            u = self.ranked[i].item
            around.values[i], around.rows[i] = x[u], 0
            for e in range(self.firsts[u], self.firsts[u + 1]):
                word = self.candidates[self.places[e]] & self.words[e]
                while word:
                    around.rows[i] |= bit(self.local[64 * self.places[e] + lowest(word)])
                    word &= word - 1
                    self.steps += 3
            self.steps += 4 + 2 * (self.firsts[u + 1] - self.firsts[u])
        return count

    def violated(self, const double[::1] x, const double[::1] preference):
        """Maximal cliques whose values sum to more than 1. The `preference` orders what completes them."""
        cdef Word[::1] support = np.zeros(words_for(self.n), np.uint64)
        cdef unsigned char[::1] used = np.zeros(self.n, np.uint8)
        cdef Around around
        cdef int v, u, count
        with nogil:
            for v in range(self.n):
                if x[v] > SUPPORT:
                    add(&support[0], v)
            for v in range(self.n):
                if x[v] <= SUPPORT or used[v]:
                    continue
                count = self.look_around(v, &x[0], &support[0], &around)
                around.best, around.best_value, around.branches = 0, 1 + LEAST_VIOLATION, 0
                heaviest_clique(&around, first_bits(count), 0, x[v])
                self.steps += 3 * count * (around.branches + 1)
                if around.best:
                    self.start(v)
                    while around.best:
                        u = self.ranked[lowest(around.best)].item
                        self.join(u)
                        used[u] = True
                        around.best &= around.best - 1
                    self.complete(&preference[0])
        return take_rows(&self.rows)
