"""Graphs as rows of bits: the smaller form above a density of 1/32, and the one that the kernels search.

A row has `padded_words(n)` words. Vertex v is bit v % 64 of word v // 64; the diagonal and the padding are 0.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uintptr_t

from base.bitset cimport Word, add, discard, first_bits, has, is_empty, list_members, lowest, size
from base.buffers cimport address
from base.lanes cimport transpose
from base.watch cimport Watch, tick, watch_until
from clique.narrow cimport padded_words

import numpy as np

from nx_mct.adjacency import Adjacency


cdef enum:
    BITS_PER_ENTRY = 32  # the size of one neighbour in compressed rows
    ROOM = 64 + 8  # words that hold a block of 64 x 64 bits at any alignment


class BitAdjacency(Adjacency):
    """A graph held as `bits`. Its `neighbours` are listed on first use, or by `listed` with a deadline."""

    def __new__(cls, offsets, bits):
        self = object.__new__(cls)
        self.offsets, self.bits, self.kept = offsets, bits, {}
        self.n, self.m = len(bits), int(offsets[len(bits)]) // 2
        return self

    def __reduce__(self):
        return BitAdjacency, (self.offsets, self.bits)

    @property
    def neighbours(self):
        return listed(self).neighbours

    def row(self, Py_ssize_t v):
        cdef Py_ssize_t words = padded_words(self.n)
        row = np.empty(self.offsets[v + 1] - self.offsets[v], np.int32)
        list_members(<Word*>address(self.bits, 8) + v * words, words, <int*>address(row, 4))
        return row


cdef inline Word* aligned(Word* room) noexcept nogil:
    return <Word*>((<uintptr_t>room + 63) & ~<uintptr_t>63)


cdef inline void turn_block(const Word* rows, int n, int top, int word, Word* block) noexcept nogil:
    """Transpose one word of the 64 rows from `top` on."""
    cdef Py_ssize_t i, words = padded_words(n)
    for i in range(64):
        block[i] = rows[(top + i) * words + word] if top + i < n else 0
    transpose(block)


def blank(int n):
    return np.zeros((n, padded_words(n)), np.uint64)


def finished(bits, double deadline=INFINITY):
    """The graph of a symmetric matrix, whose diagonal is cleared, in the smaller of the two forms."""
    adjacency = counted(bits, deadline)
    return adjacency if BITS_PER_ENTRY * 2 * adjacency.m > adjacency.n**2 else listed(adjacency, deadline)


cdef counted(bits, double deadline):
    cdef Py_ssize_t v, n = len(bits), words = padded_words(<int>n)
    offsets_array = np.zeros(n + 1, np.int64)
    cdef int64_t* offsets = <int64_t*>address(offsets_array, 8)
    cdef Word* rows = <Word*>address(bits, 8)
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for v in range(n):
            discard(rows + v * words, v)
            offsets[v + 1] = offsets[v] + size(rows + v * words, words)
            tick(&watch, 2 * words)
    return BitAdjacency(offsets_array, bits)


def listed(adjacency, double deadline=INFINITY):
    """The graph in compressed rows."""
    if adjacency.bits is None:
        return adjacency
    if (known := adjacency.kept.get("listed")) is not None:
        return known
    cdef Py_ssize_t v, n = adjacency.n, words = padded_words(adjacency.n)
    array = np.empty(2 * adjacency.m, np.int32)
    cdef int* neighbours = <int*>address(array, 4)
    cdef const int64_t* offsets = <int64_t*>address(adjacency.offsets, 8)
    cdef const Word* rows = <Word*>address(adjacency.bits, 8)
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for v in range(n):
            tick(&watch, words + list_members(rows + v * words, words, neighbours + offsets[v]))
    return adjacency.kept.setdefault("listed", Adjacency(adjacency.offsets, array))


def bits_of(adjacency, double deadline=INFINITY):
    """The matrix of a graph in either form. The caller makes sure that it is of a reasonable size."""
    if (bits := adjacency.bits) is not None or (bits := adjacency.kept.get("bits")) is not None:
        return bits
    return adjacency.kept.setdefault("bits", from_rows(adjacency, None, deadline))


def induced(adjacency, vertices, double deadline):
    """The subgraph on `vertices` of a graph in either form, as bits however sparse it is."""
    if adjacency.bits is None:
        return counted(from_rows(adjacency, vertices, deadline), deadline)
    return counted(gathered(adjacency.bits, vertices, deadline), deadline)


cdef from_rows(adjacency, vertices, double deadline):
    """From compressed rows, the matrix whose vertex i is `vertices[i]`, or i if that is None."""
    cdef Py_ssize_t i, count = adjacency.n if vertices is None else len(vertices)
    cdef Py_ssize_t words = padded_words(<int>count)
    bits, names_array = blank(count), None
    if vertices is not None:
        names_array = np.full(adjacency.n, -1, np.int32)
        names_array[vertices] = np.arange(count)
    cdef const int* members = <int*>address(vertices, 4)
    cdef const int* names = <int*>address(names_array, 4)
    cdef const int64_t* offsets = <int64_t*>address(adjacency.offsets, 8)
    cdef const int* neighbours = <int*>address(adjacency.neighbours, 4)
    cdef Word* rows = <Word*>address(bits, 8)
    cdef int64_t e
    cdef int u, v
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for i in range(count):
            v = <int>i if members == NULL else members[i]
            for e in range(offsets[v], offsets[v + 1]):
                u = neighbours[e] if names == NULL else names[neighbours[e]]
                if u >= 0:
                    add(rows + i * words, u)
            tick(&watch, words + offsets[v + 1] - offsets[v])
    return bits


def unmatched_cell(bits, double deadline):
    """Some (v, u) such that row v has u but row u lacks v, or None."""
    cdef int top, left, i, n = len(bits)
    cdef Py_ssize_t words = padded_words(n)
    cdef const Word* rows = <Word*>address(bits, 8)
    cdef Word room[ROOM]
    cdef Word* block = aligned(room)
    cdef Word own
    cdef Watch watch = watch_until(deadline)
    for top in range(0, n, 64):
        for left in range(0, top + 1, 64):
            turn_block(rows, n, left, top >> 6, block)
            for i in range(min(64, n - top)):
                own = rows[(top + i) * words + (left >> 6)]
                if own & ~block[i]:
                    return top + i, left + lowest(own & ~block[i])
                if own != block[i]:
                    return left + lowest(own ^ block[i]), top + i
        tick(&watch, 8 * top)
    return None


def mirror(bits):
    """Fill the blocks above the diagonal from those below it."""
    cdef int top, left, i, n = len(bits)
    cdef Py_ssize_t words = padded_words(n)
    cdef Word* rows = <Word*>address(bits, 8)
    cdef Word room[ROOM]
    cdef Word* block = aligned(room)
    with nogil:
        for top in range(0, n, 64):
            for left in range(0, top, 64):
                turn_block(rows, n, top, left >> 6, block)
                for i in range(64):
                    rows[(left + i) * words + (top >> 6)] = block[i]


def gathered(bits, const int[::1] vertices, double deadline):
    """The matrix whose vertex i is `vertices[i]`. By symmetry, columns are picked as transposed rows."""
    cdef int top, i, count = <int>vertices.shape[0]
    cdef Py_ssize_t w, words = padded_words(len(bits)), stride = padded_words(count)
    result, scratch = blank(count), np.empty(64 * words + ROOM, np.uint64)
    cdef const Word* rows = <Word*>address(bits, 8)
    cdef Word* target = <Word*>address(result, 8)
    cdef Word* turned = aligned(<Word*>address(scratch, 8))
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for top in range(0, count, 64):
            for w in range(words):
                for i in range(64):
                    turned[64 * w + i] = rows[vertices[top + i] * words + w] if top + i < count else 0
                transpose(turned + 64 * w)
            for i in range(count):
                target[i * stride + (top >> 6)] = turned[vertices[i]]
            tick(&watch, 400 * words + 8 * count)
    return result


def complement(adjacency, double deadline):
    cdef Py_ssize_t v, w, n = adjacency.n, words = padded_words(adjacency.n)
    bits, result = bits_of(adjacency, deadline), blank(n)
    cdef const Word* rows = <Word*>address(bits, 8)
    cdef Word* target = <Word*>address(result, 8)
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for v in range(n):
            for w in range(words):
                target[v * words + w] = ~rows[v * words + w] & first_bits(n - 64 * w)
            tick(&watch, 4 * words)
    return finished(result, deadline)


def is_join(adjacency):
    """Whether the complement has two components that are more than single vertices."""
    cdef Py_ssize_t v, w, n = adjacency.n, words = padded_words(adjacency.n)
    cdef const int64_t* offsets = <int64_t*>address(adjacency.offsets, 8)
    bits, scratch = bits_of(adjacency), np.zeros(2 * words, np.uint64)
    cdef const Word* rows = <Word*>address(bits, 8)
    cdef Word* unreached = <Word*>address(scratch, 8)
    cdef Word* waiting = unreached + words
    for v in range(n):
        if offsets[v + 1] - offsets[v] < n - 1:
            add(waiting if is_empty(waiting, words) else unreached, v)
    while not is_empty(waiting, words) and not is_empty(unreached, words):
        w = 0
        while not waiting[w]:
            w += 1
        v = 64 * w + lowest(waiting[w])
        discard(waiting, v)
        for w in range(words):
            waiting[w] |= unreached[w] & ~rows[v * words + w]
            unreached[w] &= rows[v * words + w]
    return not is_empty(unreached, words)


def faulty_pair(bits, vertices, bint independent):
    """Two of the distinct `vertices` that keep them from being a clique (or independent), or None."""
    cdef Py_ssize_t i, j, count = len(vertices), words = padded_words(len(bits))
    cdef const Word* rows = <Word*>address(bits, 8)
    cdef const int* members = <int*>address(vertices, 4)
    for i in range(count):
        for j in range(i + 1, count):
            if has(rows + members[i] * words, members[j]) == independent or members[i] == members[j]:
                return members[i], members[j]
    return None
