# Sets of a width that is known at compile time, and colour classes stored for vector scans.
#
# Classes are transposed: plane p holds bits 32p..32p+31 of every class, a lane for each class. One
# pass over the planes then tells, for all classes at once, how many members lie in a given set.

from libc.stdint cimport uint32_t

from bitset cimport Word, lowest
from lanes cimport LANES, Lanes, both, either, load, plus, splat, store, union_of, where, zeros


cdef enum:
    NARROW_VERTICES = 512
    MAX_CLASSES = 64  # so that a set of classes is one word


cdef struct Set1:
    Word at[1]

cdef struct Set2:
    Word at[2]

cdef struct Set3:
    Word at[3]

cdef struct Set4:
    Word at[4]

cdef struct Set8:
    Word at[8]

ctypedef fused Set:
    Set1
    Set2
    Set3
    Set4
    Set8


cdef struct Plane:
    uint32_t lane[MAX_CLASSES]


cdef struct Scan:
    # Sets of classes. Bits past the classes that were scanned mean nothing.
    Word none
    Word at_most_one


cdef inline int padded_words(int vertices) noexcept nogil:
    """The words in a row of a matrix: the width of a Set, if there is one that fits."""
    cdef int words = (vertices + 63) >> 6
    return 8 if 4 < words < 8 else max(words, 1)


cdef inline int width(const Set* members) noexcept nogil:
    return sizeof(Set) // sizeof(Word)


cdef inline uint32_t half(const Set* members, int plane) noexcept nogil:
    return <uint32_t>(members.at[plane >> 1] >> (32 * (plane & 1)))


cdef inline Word class_word(const Plane* classes, int k, int w) noexcept nogil:
    return classes[2 * w].lane[k] | <Word>classes[2 * w + 1].lane[k] << 32


cdef inline void set_class_word(Plane* classes, int k, int w, Word members) noexcept nogil:
    classes[2 * w].lane[k] = <uint32_t>members
    classes[2 * w + 1].lane[k] = <uint32_t>(members >> 32)


cdef inline void flip_member(Plane* classes, int k, int v) noexcept nogil:
    classes[v >> 5].lane[k] ^= <uint32_t>1 << (v & 31)


cdef inline int only_member(const Plane* classes, int k, const Set* within) noexcept nogil:
    """The member of class k in `within`. There must be exactly one."""
    cdef int w, base = 0
    cdef Word x, found = 0
    for w in range(width(within)):
        x = class_word(classes, k, w) & within.at[w]
        found |= x
        base += (x != 0) * 64 * w
    return base + lowest(found)


cdef inline void scan_lanes(const Plane* classes, int k, const Set* within, Scan* result) noexcept nogil:
    cdef int p
    cdef Lanes x, seen = both(load(&classes[0].lane[k]), splat(half(within, 0))), twice = splat(0)
    for p in range(1, 2 * width(within)):
        x = both(load(&classes[p].lane[k]), splat(half(within, p)))
        twice = either(twice, both(seen, x))
        seen = either(seen, x)
    twice = either(twice, both(seen, plus(seen, splat(<uint32_t>-1))))
    result.none |= <Word>zeros(seen) << k
    result.at_most_one |= <Word>zeros(twice) << k


cdef inline Scan scan(const Plane* classes, int count, const Set* within) noexcept nogil:
    """Which of the first `count` classes have no member, and which at most one, in `within`."""
    cdef Scan result = Scan(0, 0)
    cdef int k = 0
    while True:
        scan_lanes(classes, k, within, &result)
        k += LANES
        if k >= count:
            return result


cdef inline void restrict(
    Plane* classes, const Plane* parent, Word kept, int count, const Set* within, Set* uncovered
) noexcept nogil:
    """Cut the parent's `kept` classes down to `within`, and find what they leave uncovered."""
    cdef int p, k
    cdef Lanes x, covered
    uncovered[0] = within[0]
    for p in range(2 * width(within)):
        covered = splat(0)
        k = 0
        while k < count:
            x = where(<uint32_t>(kept >> k), both(load(&parent[p].lane[k]), splat(half(within, p))))
            store(&classes[p].lane[k], x)
            covered = either(covered, x)
            k += LANES
        uncovered.at[p >> 1] ^= <Word>union_of(covered) << (32 * (p & 1))
