# The bounds of colouring.pxd and splitting.pxd for any number of vertices and classes, kept as lists.

from libc.stdint cimport INT64_MAX, int64_t

from base.bitset cimport (
    Word, add, bit, common, copy, discard, has, highest, intersect, is_empty, list_members, lowest, popcount,
    size, subtract
)
from clique.search_state cimport Matrix, SliceState, row_of, take


cdef struct Colouring:
    int count
    int* start  # class k is members[start[k]:start[k + 1]]
    int* members
    Word* scratch


cdef inline int greedy_class(
    const Matrix* matrix, const Word* among, int words, Word* free, int* members
) noexcept nogil:
    """List the independent set that greedy colouring makes its first class, and return its size."""
    cdef int w, total = 0
    cdef Word x
    cdef const Word* row
    copy(free, among, words)
    for w in range(words):
        x = free[w]
        while x:
            members[total] = 64 * w + lowest(x)
            row = row_of(matrix, members[total])
            total += 1
            x &= (x - 1) & ~row[w]
            subtract(free, row, w + 1, words)
    return total


cdef inline Colouring number_wide(
    SliceState* search, const Matrix* matrix, int words, int total, int threshold, Word* branching
) noexcept nogil:
    """NUMBER: take the first `threshold` greedy classes out of the `total` vertices of `branching`."""
    cdef Colouring colouring
    cdef int i, coloured = 0, added
    colouring.start = <int*>take(search, (total + 1) * sizeof(int))
    colouring.members = <int*>take(search, total * sizeof(int))
    colouring.scratch = <Word*>take(search, words * sizeof(Word))
    colouring.count = colouring.start[0] = 0
    while colouring.count < threshold and coloured < total:
        added = greedy_class(matrix, branching, words, colouring.scratch, colouring.members + coloured)
        for i in range(coloured, coloured + added):
            discard(branching, colouring.members[i])
        coloured += added
        colouring.count += 1
        colouring.start[colouring.count] = coloured
    search.work += <int64_t>coloured * (8 + words // 4) + 4 * <int64_t>colouring.count * words
    return colouring


cdef inline bint has_room_for_clique(
    SliceState* search, const Matrix* matrix, const Word* candidates, int words, int total, int threshold
) noexcept nogil:
    """Whether any of the `total` candidates has `threshold` earlier neighbours, as a better clique needs.

    For a few vertices in many words, this is far cheaper than colouring. `words` must be at most 64.
    """
    cdef Word left[64]
    cdef Word used = 0
    cdef int w, v, _
    for w in range(words):
        left[w] = candidates[w]
        used |= <Word>(left[w] != 0) << w
    for _ in range(total - threshold):
        w = highest(used)
        v = 64 * w + highest(left[w])
        left[w] ^= bit(v)
        used ^= <Word>(left[w] == 0) << w
        search.work += 4 + words // 2
        if common(left, row_of(matrix, v), words) >= threshold:
            return True
    return False


cdef inline int64_t split_wide(
    SliceState* search, const Matrix* matrix, int words, int total, int64_t gap, Word* branching
) noexcept nogil:
    """Split weights over classes until they use up `gap`, or take too long. Returns the unused gap."""
    cdef int64_t* residual = <int64_t*>take(search, 64 * words * sizeof(int64_t))
    cdef int* members = <int*>take(search, total * sizeof(int))
    cdef Word* scratch = <Word*>take(search, words * sizeof(Word))
    cdef int64_t amount, too_long = search.work + search.tuning.longest_bound
    cdef int i, count
    for i in range(list_members(branching, words, members)):
        residual[members[i]] = matrix.weights[members[i]]
    while gap > 0 and total and search.work < too_long:
        count = greedy_class(matrix, branching, words, scratch, members)
        amount = gap
        for i in range(count):
            amount = min(amount, residual[members[i]])
        for i in range(count):
            residual[members[i]] -= amount
            if not residual[members[i]]:
                discard(branching, members[i])
                total -= 1
        gap -= amount
        search.work += count * (10 + words // 4) + words
    return gap


cdef inline int64_t colour_bound(SliceState* search, const Matrix* matrix, Word* members) noexcept nogil:
    """An upper bound on the weight of a clique among the members. It may overwrite `members`."""
    cdef int count = size(members, matrix.words), i
    cdef int* listed = <int*>take(search, count * sizeof(int))
    cdef int64_t bound = 0, heaviest, split = INT64_MAX
    cdef Word* free = <Word*>take(search, matrix.words * sizeof(Word))
    if search.weighted:
        copy(free, members, matrix.words)
        split -= split_wide(search, matrix, matrix.words, count, INT64_MAX, free)
        if is_empty(free, matrix.words):
            return split
    while not is_empty(members, matrix.words):
        heaviest = 0
        for i in range(greedy_class(matrix, members, matrix.words, free, listed)):
            heaviest = max(heaviest, matrix.weights[listed[i]])
            discard(members, listed[i])
        bound += heaviest
    return bound


cdef inline int64_t take_forced(
    SliceState* search, const Matrix* matrix, int words, Word* candidates
) noexcept nogil:
    """Move to the clique the vertices that some optimal clique has, and return their weight.

    If v's non-neighbours are pairwise non-adjacent and no heavier, a clique has at most one of them,
    and v can take its place.
    """
    cdef int missed[3]
    cdef int w, i, v, count
    cdef int64_t gained = 0, before = -1
    cdef Word todo, x
    cdef const Word* row
    while gained != before:
        before = gained
        for w in range(words):
            todo = candidates[w]
            search.work += popcount(todo) * (4 + words // 2)
            while todo:
                v = 64 * w + lowest(todo)
                todo &= todo - 1
                row = row_of(matrix, v)
                count = 0
                for i in range(words):
                    count += popcount(candidates[i] & ~row[i])
                if count > 3:
                    continue
                count = 0
                discard(candidates, v)
                for i in range(words):
                    x = candidates[i] & ~row[i]
                    while x:
                        missed[count] = 64 * i + lowest(x)
                        count += 1
                        x &= x - 1
                if (
                    (count > 0 and matrix.weights[missed[0]] > matrix.weights[v])
                    or (count > 1 and matrix.weights[missed[1]] > matrix.weights[v])
                    or (count > 1 and has(row_of(matrix, missed[0]), missed[1]))
                ):
                    add(candidates, v)
                    continue
                intersect(candidates, candidates, row, words)
                todo &= row[w]
                search.clique[search.depth] = matrix.names[v]
                search.depth += 1
                gained += matrix.weights[v]
    return gained
