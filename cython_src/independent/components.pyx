"""Connected components, and an exact search for those too small to be worth a complement."""

cimport cython
from libc.stdint cimport int64_t

from base.bitset cimport Word, bit, first_bits, lowest, popcount
from base.watch cimport Watch, tick, watch_until

import numpy as np

from nx_mct._native.subgraph import induced


cdef enum:
    TINY = 32

TINY_SIZE = TINY


cdef struct Tiny:
    Word[TINY] rows
    int64_t[TINY] weights
    Word best
    int64_t best_weight
    int64_t first_weight  # the weight of the first set that the search found
    int64_t branches


cdef bint may_beat(const Tiny* tiny, Word left, int64_t target) noexcept nogil:
    """False if a cover of `left` by cliques shows that no set in it weighs more than `target`."""
    cdef Word candidates
    cdef int64_t heaviest
    cdef int v
    while left and target >= 0:
        candidates, heaviest = left, 0
        while candidates:
            v = lowest(candidates)
            heaviest = max(heaviest, tiny.weights[v])
            candidates &= tiny.rows[v]
            left ^= bit(v)
        target -= heaviest
    return target < 0


cdef void search(Tiny* tiny, Word left, Word chosen, int64_t weight) noexcept nogil:
    """Branch on a vertex of the highest degree, first leaving it out. At most TINY calls deep."""
    cdef Word rest
    cdef int v, degree, busiest = 0, highest
    while may_beat(tiny, left, tiny.best_weight - weight):
        rest, highest = left, 0
        while rest:
            v = lowest(rest)
            rest &= rest - 1
            degree = popcount(tiny.rows[v] & left)
            if degree == 0 or degree == 1 and tiny.weights[v] >= tiny.weights[lowest(tiny.rows[v] & left)]:
                chosen |= bit(v)
                weight += tiny.weights[v]
                left &= ~(bit(v) | tiny.rows[v])
                rest, highest = left, 0
            elif degree > highest:
                busiest, highest = v, degree
        if left == 0:
            if weight > tiny.best_weight:
                tiny.best, tiny.best_weight = chosen, weight
                tiny.first_weight = tiny.first_weight or weight
            return
        tiny.branches += 1
        left ^= bit(busiest)
        search(tiny, left, chosen, weight)
        chosen |= bit(busiest)
        weight += tiny.weights[busiest]
        left &= ~tiny.rows[busiest]


def solve_tiny(adjacency, const int64_t[::1] weights):
    """``(vertices, weight, first weight, branches)`` for up to TINY_SIZE vertices. Weights may be None."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int n = <int>offsets.shape[0] - 1, v
    cdef int64_t e
    cdef Tiny tiny
    if n > TINY:
        raise ValueError(f"{n} vertices are too many for the one-word search")
    tiny.best = tiny.best_weight = tiny.first_weight = tiny.branches = 0
    for v in range(n):
        tiny.rows[v], tiny.weights[v] = 0, 1 if weights is None else weights[v]
        for e in range(offsets[v], offsets[v + 1]):
            tiny.rows[v] |= bit(neighbours[e])
    search(&tiny, first_bits(n), 0, 0)
    vertices = np.array([v for v in range(n) if tiny.best & bit(v)], np.int32)
    return vertices, tiny.best_weight, tiny.first_weight, tiny.branches


@cython.final
cdef class Components:
    """Component c is ``members[starts[c]:starts[c + 1]]``, in rising order."""

    cdef object adjacency
    cdef const int64_t[::1] offsets
    cdef const int[::1] neighbours
    cdef int[::1] grouped, firsts
    cdef int[::1] place  # by vertex: its index within its component
    cdef readonly object members, starts

    def __init__(self, adjacency, double deadline):
        self.offsets, self.neighbours = self.adjacency = adjacency
        cdef int n = adjacency.n, count = 0, done = 0, found = 0, root, v
        cdef int64_t e
        self.members, starts = np.empty(n, np.int32), np.zeros(n + 2, np.int32)
        self.grouped, self.firsts, self.place = self.members, starts, np.zeros(n, np.int32)
        cdef int[::1] queue = self.grouped, owner = self.place  # a vertex's owner is its component, from 1
        cdef Watch watch = watch_until(deadline)
        with nogil:
            for root in range(n):
                if owner[root]:
                    continue
                count += 1
                self.firsts[count], queue[found], owner[root] = found, root, count
                found += 1
                while done < found < n:
                    v = queue[done]
                    done += 1
                    for e in range(self.offsets[v], self.offsets[v + 1]):
                        if not owner[self.neighbours[e]]:
                            owner[self.neighbours[e]], queue[found] = count, self.neighbours[e]
                            found += 1
                    tick(&watch, 16 + 4 * (self.offsets[v + 1] - self.offsets[v]))
            for v in range(n):  # firsts[c + 1] moves from the start of component c to its end
                self.grouped[self.firsts[owner[v]]] = v
                self.firsts[owner[v]] += 1
            for root in range(count):
                for v in range(self.firsts[root], self.firsts[root + 1]):
                    self.place[self.grouped[v]] = v - self.firsts[root]
        self.starts = starts[: count + 1]

    def entries(self, int c):
        """Twice the number of edges of component c."""
        cdef int64_t total = 0
        cdef int i
        for i in range(self.firsts[c], self.firsts[c + 1]):
            total += self.offsets[self.grouped[i] + 1] - self.offsets[self.grouped[i]]
        return total

    def subgraph(self, int c, double deadline):
        """Component c, whose members become 0, 1, ..."""
        if self.firsts[c + 1] - self.firsts[c] == self.place.shape[0]:
            return self.adjacency
        return induced(self.adjacency, self.members[self.firsts[c] : self.firsts[c + 1]], deadline)

    def solve_tiny(
        self, const int64_t[::1] weights, unsigned char[::1] chosen, int64_t[::1] found, int64_t[::1] bounds,
        double deadline,
    ):
        """Solve each tiny component whose weight `found` is below its bound. Returns the branches made."""
        cdef int count = <int>found.shape[0], c, size, i, v
        cdef int64_t e, branches = 0
        cdef Tiny tiny
        cdef Watch watch = watch_until(deadline)
        with nogil:
            for c in range(count):
                size = self.firsts[c + 1] - self.firsts[c]
                if size > TINY or found[c] == bounds[c]:
                    continue
                tiny.best = tiny.first_weight = tiny.branches = 0
                tiny.best_weight = found[c]
                for i in range(size):
                    v = self.grouped[self.firsts[c] + i]
                    tiny.rows[i], tiny.weights[i] = 0, weights[v]
                    for e in range(self.offsets[v], self.offsets[v + 1]):
                        tiny.rows[i] |= bit(self.place[self.neighbours[e]])
                search(&tiny, first_bits(size), 0, 0)
                if tiny.best:
                    for i in range(size):
                        chosen[self.grouped[self.firsts[c] + i]] = tiny.best >> i & 1
                found[c] = bounds[c] = tiny.best_weight
                branches += tiny.branches
                tick(&watch, 16 * size * (tiny.branches + 2))
        return branches
