# A clique that moves one vertex at a time, for local search.
#
# For each vertex, the number of members that it misses is kept in binary across `planes` bitsets. A
# move then costs a few operations a word, and the vertices that miss none or one fall out as sets.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from base.bitset cimport Word, add, discard, lowest, nth_lowest, popcount, size
from base.blocks cimport BLOCK_WORDS, Block, block_and, block_at, block_of, block_or, block_without, block_xor
from base.random_stream cimport random_below


cdef enum:
    MAX_PLANES = 32


cdef struct Walk:
    # Every set here is padded to whole blocks, and aligned.
    const Word* rows
    const int64_t* weights
    int n
    int words
    Word flip  # all ones to walk in the complement, among independent sets
    Word* allowed

    Word* members
    int count
    int64_t weight
    Block* missed  # for each block of vertices, MAX_PLANES binary digits of their counts
    int planes
    Word* addable  # allowed, and adjacent to every member
    Word* swappable  # allowed, and adjacent to all members but one

    Word* best
    int64_t best_weight
    uint64_t random
    int64_t work


cdef inline Py_ssize_t blocks_for(Py_ssize_t words) noexcept nogil:
    return (words + BLOCK_WORDS - 1) // BLOCK_WORDS


cdef inline Word non_neighbours(const Walk* walk, int v, int w) noexcept nogil:
    return ~walk.rows[<Py_ssize_t>v * walk.words + w] ^ walk.flip


cdef inline Block filled(Word x) noexcept nogil:
    return block_of(x, x, x, x)


cdef inline void recount(Walk* walk, int v, Word borrow) noexcept nogil:
    """Count v's non-neighbours up, or down if `borrow` is all ones."""
    cdef Py_ssize_t w = 0, p, planes = walk.planes, last = walk.words - 1
    cdef const Word* row = walk.rows + <Py_ssize_t>v * walk.words
    cdef Block carry, high, before, after, odd, outside, flip = filled(~walk.flip)
    cdef Block* digits = walk.missed
    while w <= last:
        if w + BLOCK_WORDS - 1 <= last:
            carry = block_at(row + w)
        else:
            carry = block_of(row[w], row[min(w + 1, last)], row[last], 0)
        carry = block_xor(carry, flip)
        before = digits[0]
        digits[0] = odd = block_xor(before, carry)
        high = block_at(walk.members + w)
        for p in range(1, planes):
            carry = block_and(carry, block_xor(before, filled(borrow)))
            before = digits[p]
            digits[p] = after = block_xor(before, carry)
            high = block_or(high, after)
        outside = block_without(block_at(walk.allowed + w), high)
        (<Block*>(walk.addable + w))[0] = block_without(outside, odd)
        (<Block*>(walk.swappable + w))[0] = block_and(outside, odd)
        w += BLOCK_WORDS
        digits += MAX_PLANES
    walk.work += 10 + walk.words * (2 + planes // 2)


cdef inline void put_in(Walk* walk, int v) noexcept nogil:
    cdef int w
    add(walk.members, v)
    walk.count += 1
    walk.weight += walk.weights[v]
    walk.planes += walk.count >> walk.planes
    recount(walk, v, 0)
    if walk.weight > walk.best_weight:
        walk.best_weight = walk.weight
        for w in range(walk.words):
            walk.best[w] = walk.members[w]


cdef inline void take_out(Walk* walk, int v) noexcept nogil:
    discard(walk.members, v)
    walk.count -= 1
    walk.weight -= walk.weights[v]
    recount(walk, v, ~<Word>0)


cdef inline void restart(Walk* walk, int v) noexcept nogil:
    """Make the clique v alone."""
    memset(walk.members, 0, walk.words * sizeof(Word))
    memset(walk.missed, 0, MAX_PLANES * blocks_for(walk.words) * sizeof(Block))
    walk.count = walk.weight = 0
    walk.planes = 1
    put_in(walk, v)


cdef inline int rival(const Walk* walk, int v) noexcept nogil:
    """A member that the outsider v is not adjacent to, or -1."""
    cdef int w
    cdef Word x
    for w in range(walk.words):
        x = walk.members[w] & non_neighbours(walk, v, w)
        if x:
            return 64 * w + lowest(x)
    return -1


cdef inline void force_in(Walk* walk, int v) noexcept nogil:
    """Add the outsider v, and drop the members that it is not adjacent to."""
    cdef int u = rival(walk, v)
    while u >= 0:
        take_out(walk, u)
        u = rival(walk, v)
    put_in(walk, v)


cdef inline int random_member(Walk* walk, const Word* among) noexcept nogil:
    """Any vertex of the set, or -1."""
    cdef int skip = size(among, walk.words), w = 0
    if not skip:
        return -1
    skip = random_below(&walk.random, skip)
    while skip >= popcount(among[w]):
        skip -= popcount(among[w])
        w += 1
    walk.work += 30 + walk.words
    return 64 * w + nth_lowest(among[w], skip)
