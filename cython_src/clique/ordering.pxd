# The sort of EXTENDED INITIAL SORT-NUMBER, on vector lanes, with ties left in their present order.

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memset

from base.bitset cimport Word, common, discard
from base.lanes cimport LANES, Lanes, least, load, plus, smaller, splat, store, where
from clique.narrow cimport Set, Set1, Set2, Set3, Set4, Set8, width
from clique.search_state cimport Matrix, SliceState, give_back, row_of, take


cdef enum:
    # A key holds a degree in its high bits and an index in its low bits, so the least key names its vertex.
    INDEX_BITS = 14
    SORTABLE_VERTICES = 1 << INDEX_BITS
    GONE = 1 << 30


cdef inline uint32_t add_to_neighbours(
    uint32_t* keys, const Word* row, int words, uint32_t step
) noexcept nogil:
    """Add `step` to the keys of the row's vertices, and return the least of all keys."""
    cdef Lanes x, steps = splat(step), lows = splat(GONE)
    cdef int w, i
    for w in range(words):
        for i in range(64 // LANES):
            x = plus(load(keys + 64 * w + LANES * i), where(<uint32_t>(row[w] >> (LANES * i)), steps))
            store(keys + 64 * w + LANES * i, x)
            lows = smaller(lows, x)
    return least(lows)


cdef inline void sort_smallest_last(
    SliceState* search, const Matrix* matrix, const Word* members, int* ids, int count
) noexcept nogil:
    """Reorder `ids`, the rising list of `members`, by moving a vertex of least degree to the end.

    With weights, a degree is the weight of the neighbours less a multiple of the vertex's own, on a scale
    from 0 to 2**15.
    """
    cdef char* mark = search.free
    cdef int words = (ids[count - 1] >> 6) + 1, i, v
    cdef uint32_t* keys = <uint32_t*>take(search, 64 * words * sizeof(uint32_t))
    cdef uint32_t* steps = <uint32_t*>take(search, 64 * words * sizeof(uint32_t))
    cdef uint32_t low = GONE
    cdef int64_t total = 0, heaviest = 0, own = search.tuning.own_weight_in_order * search.weighted
    for i in range(64 * words):
        keys[i] = GONE
    for i in range(count):
        total += matrix.weights[ids[i]]
        heaviest = max(heaviest, matrix.weights[ids[i]])
    cdef int64_t unit = total // SORTABLE_VERTICES + own * (heaviest // SORTABLE_VERTICES + 1) + 1
    for i in range(count):
        v = ids[i]
        keys[v] = <uint32_t>(own * ((heaviest - matrix.weights[v]) // unit)) << INDEX_BITS
        keys[v] += SORTABLE_VERTICES - 1 - v
    for i in range(count):
        v = ids[i]
        if search.weighted:
            steps[v] = <uint32_t>((matrix.weights[v] + unit - 1) // unit) << INDEX_BITS
            low = add_to_neighbours(keys, row_of(matrix, v), words, steps[v])
        else:
            steps[v] = 1 << INDEX_BITS
            keys[v] += common(row_of(matrix, v), members, words) << INDEX_BITS
            low = min(low, keys[v])
    search.work += <int64_t>count * (10 + 4 * words) * (1 + search.weighted)
    while count:
        v = SORTABLE_VERTICES - 1 - (low & (SORTABLE_VERTICES - 1))
        count -= 1
        ids[count] = v
        keys[v] = GONE
        low = add_to_neighbours(keys, row_of(matrix, v), words, 0 - steps[v])
    give_back(search, mark)


cdef inline void sort_in_rounds(
    SliceState* search, const Set* rows, const Word* members, int words, int* ids, int count
) noexcept nogil:
    """A cheaper `sort_smallest_last`, and less exact: each round sorts by degree and fixes the tail."""
    cdef Set left
    cdef char* mark = search.free
    cdef short* degrees = <short*>take(search, count * sizeof(short))
    cdef short* before = <short*>take(search, count * sizeof(short))
    cdef short* ends = <short*>take(search, count * sizeof(short))
    cdef int i, degree, low, high, kept, total
    for i in range(width(rows)):
        left.at[i] = members[i] if i < words else 0
    while count > 8:
        low, high = count, 0
        memset(ends, 0, count * sizeof(short))
        for i in range(count):
            degree = common(rows[ids[i]].at, left.at, width(rows))
            degrees[i], before[i] = <short>degree, <short>ids[i]
            ends[degree] += 1
            low, high = min(low, degree), max(high, degree)
        total = 0
        for degree in range(high, low - 1, -1):
            total += ends[degree]
            ends[degree] = <short>total
        for i in range(count - 1, -1, -1):
            ends[degrees[i]] -= 1
            ids[ends[degrees[i]]] = before[i]
        search.work += count * (4 + width(rows) // 2)
        kept = count * search.tuning.percent_sorted_again // 100
        for i in range(kept, count):
            discard(left.at, ids[i])
        count = kept
    give_back(search, mark)


cdef inline void sort_narrow(
    SliceState* search, const Matrix* matrix, const Word* members, int words, int* ids, int count
) noexcept nogil:
    """`sort_in_rounds`, in a matrix of up to NARROW_VERTICES. `members` may be shorter than its rows."""
    if matrix.words == 1:
        sort_in_rounds(search, <const Set1*>matrix.rows, members, words, ids, count)
    elif matrix.words == 2:
        sort_in_rounds(search, <const Set2*>matrix.rows, members, words, ids, count)
    elif matrix.words == 3:
        sort_in_rounds(search, <const Set3*>matrix.rows, members, words, ids, count)
    elif matrix.words == 4:
        sort_in_rounds(search, <const Set4*>matrix.rows, members, words, ids, count)
    else:
        sort_in_rounds(search, <const Set8*>matrix.rows, members, words, ids, count)
