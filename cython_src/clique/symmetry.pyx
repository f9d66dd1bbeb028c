"""Finds automorphisms of a small graph by colour refinement from random choices.

Refinement works on hashes and may miss some. Each one that it proposes is checked edge by edge, so
neither chance nor a collision can make an orbit wrong.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from base.bitset cimport Word, bit, first_bits, has, lowest, size
from base.random_stream cimport next_random, random_below

import numpy as np


cdef inline uint64_t mixed(uint64_t x) noexcept nogil:
    return next_random(&x)


cdef class Refiner:
    cdef const Word[:, ::1] rows
    cdef const int64_t[::1] weights
    cdef int n
    cdef int[::1] offsets  # with `listed`: the rows of the graph or its complement, whichever is sparser
    cdef unsigned short[::1] listed
    cdef uint32_t[::1] short_colours
    cdef uint64_t[::1] table  # open addressing, from a colour to its cell
    cdef int[::1] cell_sizes
    cdef int[::1] cell_of
    cdef uint64_t random
    cdef int64_t work

    def __init__(self, const Word[:, ::1] rows, const int64_t[::1] weights):
        cdef int n = <int>rows.shape[0], words = <int>rows.shape[1], v, w, at = 0
        cdef int ends = size(&rows[0, 0], n * words)
        cdef Word x, flip = ~<Word>0 if 2 * ends > n * (n - 1) else 0
        self.rows, self.weights, self.n = rows, weights, n
        self.offsets = np.zeros(n + 1, np.int32)
        self.listed = np.empty(min(ends, n * (n - 1) - ends) + 1, np.uint16)
        self.short_colours = np.empty(n, np.uint32)
        self.table = np.empty(4 << int(n).bit_length(), np.uint64)
        self.cell_sizes = np.empty(self.table.shape[0], np.int32)
        self.cell_of = np.empty(n, np.int32)
        for v in range(n):
            for w in range(words):
                x = (rows[v, w] ^ flip) & first_bits(n - 64 * w) & ~(bit(v) if v >> 6 == w else 0)
                while x:
                    self.listed[at] = <unsigned short>(64 * w + lowest(x))
                    at += 1
                    x &= x - 1
            self.offsets[v + 1] = at

    cdef int count_cells(self, const uint64_t* colours) noexcept nogil:
        cdef int v, slot, cells = 0, last = <int>self.table.shape[0] - 1
        self.cell_sizes[:] = 0
        for v in range(self.n):
            slot = <int>(colours[v] & last)
            while self.cell_sizes[slot] and self.table[slot] != colours[v]:
                slot = (slot + 1) & last
            cells += not self.cell_sizes[slot]
            self.table[slot] = colours[v]
            self.cell_sizes[slot] += 1
            self.cell_of[v] = slot
        return cells

    cdef int refine(self, uint64_t* colours) noexcept nogil:
        """Mix each colour with its neighbours' until no cell splits. Returns the number of cells."""
        cdef int v, e, before = 0, cells = self.count_cells(colours)
        cdef uint32_t total
        cdef uint32_t* short_colours = &self.short_colours[0]
        cdef const unsigned short* listed = &self.listed[0]
        while before < cells < self.n:
            for v in range(self.n):
                short_colours[v] = <uint32_t>(colours[v] >> 32)
            for v in range(self.n):
                total = 0
                for e in range(self.offsets[v], self.offsets[v + 1]):
                    total += short_colours[listed[e]]
                colours[v] = mixed(colours[v] + total)
            before, cells = cells, self.count_cells(colours)
            self.work += self.offsets[self.n] // 2 + 20 * self.n
        return cells

    cdef bint descend(self, uint64_t* colours, int v, int64_t budget) noexcept nogil:
        """Single out v, then random vertices of the largest cell, until all colours differ."""
        cdef int u, ties
        cdef uint64_t chosen
        while self.work < budget:
            chosen = colours[v]
            for u in range(self.n):
                colours[u] = mixed(colours[u] + chosen + has(&self.rows[v, 0], u) + 2 * (u == v))
            if self.refine(colours) == self.n:
                return True
            ties = 0
            for u in range(self.n):
                if colours[u] == colours[v]:
                    ties += 1
                    v = v if random_below(&self.random, ties) else u
                elif self.cell_sizes[self.cell_of[u]] > self.cell_sizes[self.cell_of[v]] or (
                    self.cell_sizes[self.cell_of[u]] == self.cell_sizes[self.cell_of[v]]
                    and colours[u] > colours[v]
                ):
                    v, ties = u, 1
        return False

    cdef bint is_automorphism(self, const int[::1] image) noexcept nogil:
        """Whether the permutation keeps the weights and maps the listed pairs to pairs of their kind."""
        cdef int v, e, u
        self.work += self.offsets[self.n]
        for v in range(self.n):
            if self.weights[v] != self.weights[image[v]]:
                return False
            for e in range(self.offsets[v], self.offsets[v + 1]):
                u = self.listed[e]
                if has(&self.rows[v, 0], u) != has(&self.rows[image[v], 0], image[u]):
                    return False
        return True


cdef inline int last_of_orbit(int[::1] leader, int v) noexcept nogil:
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


def orbits(rows, weights, int64_t budget, list images=None):
    """Return `(leaders, work)`. Some automorphism maps v to `leaders[v]`, the last vertex of its orbit.

    The orbits are those of the group that the automorphisms found within `budget` generate. They are
    added to `images`, for a proof to state.
    """
    cdef Refiner refiner = Refiner(rows, weights)
    cdef int n = refiner.n, v, u, a, b
    leaders = np.arange(n, dtype=np.int32)
    stable, image_array = np.empty(n, np.uint64), np.empty(n, np.int32)
    cdef int[::1] leader = leaders, image = image_array
    cdef uint64_t[::1] colours = stable
    cdef bint discrete
    for v in range(n):
        colours[v] = mixed(<uint64_t>refiner.weights[v])
    if refiner.refine(&colours[0]) == n:
        return leaders, refiner.work
    in_company = [v for v in range(n - 1, -1, -1) if refiner.cell_sizes[refiner.cell_of[v]] > 1]
    leaves = {}
    for v in in_company:
        if last_of_orbit(leader, v) != v:
            continue
        colours = leaf = stable.copy()
        with nogil:
            discrete = refiner.descend(&colours[0], v, budget)
        if not discrete:
            break
        ranked = leaf.argsort()
        twin = leaves.setdefault(leaf[ranked].tobytes(), ranked)
        refiner.work += 5000 + 50 * n
        image_array[ranked] = twin
        if twin is not ranked and refiner.is_automorphism(image):
            if images is not None:
                images.append(image_array.copy())
            for u in range(n):
                a, b = last_of_orbit(leader, u), last_of_orbit(leader, image[u])
                leader[min(a, b)] = max(a, b)
    for v in range(n):
        leader[v] = last_of_orbit(leader, v)
    return leaders, refiner.work
