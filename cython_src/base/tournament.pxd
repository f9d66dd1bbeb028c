# Finds the item of the highest score while the scores change. Of equals, the lowest item wins.
#
# It is a complete binary tree in an array. The leaves are the items, and each other node holds its
# children's winner. An entry has the score above the item, so that one comparison decides a match.

from libc.stdint cimport UINT32_MAX, int64_t, uint32_t, uint64_t

from base.arena cimport Arena, carve


cdef struct Tournament:
    uint64_t* entries  # 0 where no item takes part
    int64_t count


cdef inline int open_tournament(Tournament* t, Arena* arena, int count) except -1 nogil:
    t.entries, t.count = <uint64_t*>carve(arena, 2 * <int64_t>count + 2, sizeof(uint64_t)), count
    return 0


cdef inline void replay(Tournament* t, int item, uint64_t entry) noexcept nogil:
    cdef int64_t node = t.count + item
    while node and t.entries[node] != entry:
        t.entries[node] = entry
        entry = max(entry, t.entries[node ^ 1])
        node >>= 1


cdef inline void enter(Tournament* t, int item, uint32_t score) noexcept nogil:
    """Add the item with this score, or change its score if it takes part already."""
    replay(t, item, <uint64_t>score << 32 | UINT32_MAX - item)


cdef inline void withdraw(Tournament* t, int item) noexcept nogil:
    replay(t, item, 0)


cdef inline int winner(const Tournament* t) noexcept nogil:
    """The item of the highest score, or -1 if no item takes part."""
    return <int>(UINT32_MAX - <uint32_t>t.entries[1]) if t.entries[1] else -1


cdef inline uint32_t score_of(const Tournament* t, int item) noexcept nogil:
    return t.entries[t.count + item] >> 32
