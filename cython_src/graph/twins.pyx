"""Finds twins: vertices that have the same neighbours, apart from each other."""

from libc.stdint cimport int64_t, uint64_t

from base.bitset cimport Word, bit, bit_in_word, has
from base.buffers cimport address, reserve
from base.watch cimport Watch, tick, watch_until

import numpy as np


cdef struct Rows:
    const Word* bits  # the matrix, or NULL if the graph is in `offsets` and `neighbours`
    const int64_t* offsets
    const int* neighbours
    Py_ssize_t words


cdef inline uint64_t mixed(uint64_t x) noexcept nogil:
    x = (x ^ x >> 32) * 0x9E3779B97F4A7C15ULL
    return x ^ x >> 29


cdef inline uint64_t word_hash(Word x, Py_ssize_t w) noexcept nogil:
    return mixed(mixed(x) + w)


cdef inline void hash_row(const Rows* rows, int v, uint64_t* hashes) noexcept nogil:
    """Write two hashes: that of v's neighbours, and that of v's neighbours together with v."""
    cdef const Word* row = rows.bits + v * rows.words
    cdef uint64_t total = 0
    cdef int64_t i
    if rows.bits != NULL:
        for i in range(rows.words):
            total += word_hash(row[i], i)
        i = v >> 6
        hashes[1] = total - word_hash(row[i], i) + word_hash(row[i] | bit(v), i)
    else:
        for i in range(rows.offsets[v], rows.offsets[v + 1]):
            total += mixed(rows.neighbours[i] + 1)
        hashes[1] = total + mixed(v + 1)
    hashes[0] = total


cdef inline int kinship(const Rows* rows, int u, int v) noexcept nogil:
    """1 if u and v are adjacent twins, 0 if they are twins that are not adjacent, and otherwise -1."""
    cdef int64_t i, j = rows.offsets[v]
    cdef int adjacent = 0
    if rows.offsets[u + 1] - rows.offsets[u] != rows.offsets[v + 1] - j:
        return -1
    if rows.bits != NULL:
        for i in range(rows.words):
            if (rows.bits[u * rows.words + i] ^ rows.bits[v * rows.words + i]) & ~(
                bit_in_word(u, i) | bit_in_word(v, i)
            ):
                return -1
        return has(rows.bits + u * rows.words, v)
    for i in range(rows.offsets[u], rows.offsets[u + 1]):
        if rows.neighbours[i] == v:
            adjacent = 1
            continue
        j += rows.neighbours[j] == u  # the rows are equally long, so j stays within v's
        if rows.neighbours[i] != rows.neighbours[j]:
            return -1
        j += 1
    return adjacent


def first_twins(adjacency, bits, double deadline):
    """``(first, adjacent, count)``: each vertex's lowest twin or itself, whether the two are adjacent,
    and how many vertices have a lower twin. `bits` is the graph's matrix, or None."""
    cdef list held = []
    cdef Rows rows = Rows(<Word*>address(bits, 8), <int64_t*>address(adjacency.offsets, 8), NULL, 0)
    if bits is None:
        rows.neighbours = <int*>address(adjacency.neighbours, 4)
    else:
        rows.words = bits.shape[1]
    cdef int v, kind, n = adjacency.n, count = 0
    cdef size_t place, mask = (<size_t>4 << int(n).bit_length()) - 1
    first_array, adjacent_array = np.arange(n, dtype=np.int32), np.zeros(n, np.bool_)
    cdef int* first = <int*>address(first_array, 4)
    cdef unsigned char* adjacent = <unsigned char*>address(adjacent_array, 1)
    cdef uint64_t* keys = <uint64_t*>reserve(held, mask + 1, 8)
    cdef int* owners = <int*>reserve(held, mask + 1, 4)  # by slot: a vertex plus one, or 0 if empty
    cdef uint64_t hashes[2]
    cdef Watch watch = watch_until(deadline)
    with nogil:
        for v in range(n):
            hash_row(&rows, v, hashes)
            for kind in range(2):
                place = hashes[kind] & mask
                while owners[place] and keys[place] != hashes[kind]:
                    place = (place + 1) & mask
                if not owners[place]:
                    keys[place], owners[place] = hashes[kind], v + 1
                elif owners[place] <= v and kinship(&rows, first[owners[place] - 1], v) == kind:
                    first[v], adjacent[v] = first[owners[place] - 1], kind
                    count += 1
                    break
            tick(&watch, 50 + (rows.words or rows.offsets[v + 1] - rows.offsets[v]))
    return first_array, adjacent_array, count
