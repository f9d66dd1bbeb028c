# Turns one row of neighbours, in any order and with repeats, into a rising one.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset


cdef enum:
    SHORT_ROW = 48  # up to this many entries, sorting by rank beats a radix sort
    DIGIT_BITS = 8
    DIGITS = 1 << DIGIT_BITS


cdef inline bint rises(const int* row, int64_t count) noexcept nogil:
    cdef int64_t i
    cdef int falls = 0
    for i in range(1, count):
        falls |= row[i] <= row[i - 1]
    return not falls


cdef inline int64_t sort_by_rank(int* row, int count) noexcept nogil:
    # Quadratic, but in vector instructions with no branch to mispredict. Repeats share a slot.
    cdef int slots[SHORT_ROW]
    cdef int i, j, rank, kept = 0
    for i in range(count):
        slots[i] = -1
    for i in range(count):
        rank = 0
        for j in range(count):
            rank += row[j] < row[i]
        slots[rank] = row[i]
    for i in range(count):
        row[kept] = slots[i]
        kept += slots[i] >= 0
    return kept


cdef inline int64_t sort_by_digits(int* row, int64_t count, int n, int* scratch) noexcept nogil:
    cdef int64_t starts[DIGITS + 1]
    cdef int64_t i, kept = 1
    cdef int shift = 0, digit
    cdef int* source = row
    cdef int* target = scratch
    while shift < 32 and (n - 1) >> shift:
        memset(starts, 0, sizeof(starts))
        for i in range(count):
            starts[(source[i] >> shift & DIGITS - 1) + 1] += 1
        for i in range(DIGITS):
            starts[i + 1] += starts[i]
        for i in range(count):
            digit = source[i] >> shift & DIGITS - 1
            target[starts[digit]] = source[i]
            starts[digit] += 1
        source, target = target, source
        shift += DIGIT_BITS
    if source != row:
        memcpy(row, source, count * sizeof(int))
    for i in range(1, count):
        row[kept] = row[i]
        kept += row[i] != row[kept - 1]
    return kept


cdef inline int64_t sort_row(int* row, int64_t count, int n, int* scratch) noexcept nogil:
    """Sort entries below n in place, and return how many are distinct. `scratch` has room for `count`."""
    if rises(row, count):
        return count
    if count <= SHORT_ROW:
        return sort_by_rank(row, <int>count)
    return sort_by_digits(row, count, n, scratch)
