# Sets of vertices as arrays of 64-bit words: vertex v is bit v % 64 of word v // 64.
# Bits past the last vertex are always zero.

from libc.stdint cimport uint64_t

ctypedef uint64_t Word


cdef extern from "base/bits.h" nogil:
    enum:
        LISTS_FAST "MCT_LISTS_FAST"  # whether `list_bits` takes 16 bits at a step

    int lowest "mct_lowest"(Word x) noexcept  # x must not be 0
    int highest "mct_highest"(Word x) noexcept  # x must not be 0
    int popcount "mct_popcount"(Word x) noexcept
    int nth_lowest "mct_nth_lowest"(Word x, int n) noexcept  # n counts from 0, and x must have over n bits
    # Write `base` plus the index of each set bit, in rising order, and return how many there are.
    int list_bits "mct_list_bits"(Word x, int base, int* listed) noexcept
    void prefetch "mct_prefetch"(const void* address) noexcept


cdef inline Py_ssize_t words_for(Py_ssize_t vertices) noexcept nogil:
    return (vertices + 63) >> 6


cdef inline Word bit(Py_ssize_t v) noexcept nogil:
    return <Word>1 << (v & 63)


cdef inline Word bit_in_word(Py_ssize_t v, Py_ssize_t w) noexcept nogil:
    """Word w of the set of v alone. Unlike indexing by v, it lets a small set stay in registers."""
    return <Word>(v >> 6 == w) << (v & 63)


cdef inline Word first_bits(Py_ssize_t count) noexcept nogil:
    if count >= 64:
        return ~<Word>0
    return bit(count) - 1 if count > 0 else 0


cdef inline bint has(const Word* members, Py_ssize_t v) noexcept nogil:
    return members[v >> 6] >> (v & 63) & 1


cdef inline void add(Word* members, Py_ssize_t v) noexcept nogil:
    members[v >> 6] |= bit(v)


cdef inline void discard(Word* members, Py_ssize_t v) noexcept nogil:
    members[v >> 6] &= ~bit(v)


cdef inline void fill(Word* members, Py_ssize_t count, Py_ssize_t words) noexcept nogil:
    """Make the set 0..count-1."""
    cdef Py_ssize_t w
    for w in range(words):
        members[w] = first_bits(count - 64 * w)


cdef inline void copy(Word* target, const Word* source, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t w
    for w in range(words):
        target[w] = source[w]


cdef inline void intersect(Word* target, const Word* a, const Word* b, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t w
    for w in range(words):
        target[w] = a[w] & b[w]


cdef inline void subtract(Word* target, const Word* other, Py_ssize_t first, Py_ssize_t words) noexcept nogil:
    """Remove the other's members from word `first` on, and perhaps from up to three words before."""
    cdef Py_ssize_t w = first & ~3
    cdef Word a, b, c, d
    while w + 4 <= words:  # all loads before any store, so that it compiles to vectors without a check
        a, b = target[w] & ~other[w], target[w + 1] & ~other[w + 1]
        c, d = target[w + 2] & ~other[w + 2], target[w + 3] & ~other[w + 3]
        target[w], target[w + 1], target[w + 2], target[w + 3] = a, b, c, d
        w += 4
    if w < words:
        target[w] &= ~other[w]
        if w + 1 < words:
            target[w + 1] &= ~other[w + 1]
            if w + 2 < words:
                target[w + 2] &= ~other[w + 2]


cdef inline bint is_empty(const Word* members, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t w
    cdef Word seen = 0
    for w in range(words):
        seen |= members[w]
    return seen == 0


cdef inline int size(const Word* members, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t w
    cdef int total = 0
    for w in range(words):
        total += popcount(members[w])
    return total


cdef inline int common(const Word* a, const Word* b, Py_ssize_t words) noexcept nogil:
    """The size of the intersection."""
    cdef Py_ssize_t w
    cdef int total = 0
    for w in range(words):
        total += popcount(a[w] & b[w])
    return total


cdef inline int list_members(const Word* members, Py_ssize_t words, int* listed) noexcept nogil:
    """Write the members in rising order and return their number."""
    cdef Py_ssize_t w
    cdef int count = 0
    for w in range(words):
        count += list_bits(members[w], <int>(64 * w), listed + count)
    return count
