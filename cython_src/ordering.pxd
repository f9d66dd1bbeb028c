# The sort of EXTENDED INITIAL SORT-NUMBER, on vector lanes, with ties left in their present order.

from libc.stdint cimport int64_t, uint32_t

from bitset cimport Word, common, has, lowest
from lanes cimport LANES, Lanes, least, load, plus, smaller, splat, store, where
from search_state cimport Matrix, Search, row_of, take, tune


cdef enum:
    # A key is a degree above an index, so that the least key also says whose it is.
    INDEX_BITS = 14
    SORTABLE_VERTICES = 1 << INDEX_BITS
    GONE = 1 << 30


cdef inline void sort_smallest_last(
    Search* search, const Matrix* matrix, const Word* members, int* ids, int count
) noexcept nogil:
    """Reorder `ids`, the rising list of `members`, by moving a vertex of least degree to the end."""
    cdef char* mark = search.free
    cdef int words = (ids[count - 1] >> 6) + 1, i, w, v
    cdef uint32_t* keys = <uint32_t*>take(search, 64 * words * sizeof(uint32_t))
    cdef uint32_t* at
    cdef uint32_t low = GONE
    cdef Lanes x, lows, one_less = splat(<uint32_t>(-SORTABLE_VERTICES))
    cdef const Word* row
    for i in range(64 * words):
        keys[i] = GONE
    for i in range(count):
        v = ids[i]
        keys[v] = common(row_of(matrix, v), members, words) << INDEX_BITS | (SORTABLE_VERTICES - 1 - v)
        low = min(low, keys[v])
    search.work += <int64_t>count * (10 + 4 * words)
    while count:
        v = SORTABLE_VERTICES - 1 - (low & (SORTABLE_VERTICES - 1))
        count -= 1
        ids[count] = v
        keys[v] = GONE
        row = row_of(matrix, v)
        lows = splat(GONE)
        for w in range(words):
            for i in range(64 // LANES):
                at = keys + 64 * w + LANES * i
                x = plus(load(at), where(<uint32_t>(row[w] >> (LANES * i)), one_less))
                store(at, x)
                lows = smaller(lows, x)
        low = least(lows)
    search.free = mark


cdef inline void sort_lightest_last(
    Search* search, const Matrix* matrix, const Word* members, int* ids, int count
) noexcept nogil:
    """Likewise, by the weight of a vertex and its neighbours."""
    cdef char* mark = search.free
    cdef int words = (ids[count - 1] >> 6) + 1, i, w, v, pick
    cdef double* keys = <double*>take(search, 64 * words * sizeof(double))
    cdef Word x
    cdef const Word* row
    for i in range(count):
        v = ids[i]
        keys[v] = <double>matrix.weights[v] * tune[13] / 4
        row = row_of(matrix, v)
        for w in range(words):
            x = members[w] & ~row[w]
            while x:
                keys[v] -= matrix.weights[64 * w + lowest(x)]
                x &= x - 1
    search.work += <int64_t>count * count * 2
    while count:
        pick = 0
        for i in range(count):
            if keys[ids[i]] <= keys[ids[pick]]:
                pick = i
        v = ids[pick]
        count -= 1
        for i in range(pick, count):
            ids[i] = ids[i + 1]
        ids[count] = v
        row = row_of(matrix, v)
        for w in range(words):
            x = members[w] & ~row[w]
            while x:
                keys[64 * w + lowest(x)] += matrix.weights[v]
                x &= x - 1
    search.free = mark


cdef inline void sort_vertices(
    Search* search, const Matrix* matrix, const Word* members, int* ids, int count
) noexcept nogil:
    if search.weighted and tune[12]:
        sort_lightest_last(search, matrix, members, ids, count)
    else:
        sort_smallest_last(search, matrix, members, ids, count)
