# Sets of a width that is known at compile time, and colour classes stored for vector scans.
#
# Classes are transposed: plane p holds bits 32p..32p+31 of every class, a lane for each class. One
# pass over the planes then tells, for all classes at once, how many members lie in a given set.

from libc.stdint cimport uint32_t

from base.bitset cimport Word, lowest, popcount
from base.lanes cimport LANES, Lanes, both, either, load, plus, splat, splat_half, store, zeros


cdef enum:
    NARROW_VERTICES = 512
    MAX_PLANES = 16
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
    Word none  # the classes with no member in the scanned set
    Word few  # those with at most one member in the set, or whose members there are all equal modulo 32


cdef inline int padded_words(int vertices) noexcept nogil:
    """The words in a row of a matrix: the width of a Set, if there is one that fits."""
    cdef int words = (vertices + 63) >> 6
    return 8 if 4 < words < 8 else max(words, 1)


cdef inline int width(const Set* members) noexcept nogil:
    return sizeof(Set) // sizeof(Word)


cdef inline Word class_word(const Plane* classes, int k, int w) noexcept nogil:
    return classes[2 * w].lane[k] | <Word>classes[2 * w + 1].lane[k] << 32


cdef inline void set_class_word(Plane* classes, int k, int w, Word members) noexcept nogil:
    classes[2 * w].lane[k] = <uint32_t>members
    classes[2 * w + 1].lane[k] = <uint32_t>(members >> 32)


cdef inline void flip_member(Plane* classes, int k, int v) noexcept nogil:
    classes[v >> 5].lane[k] ^= <uint32_t>1 << (v & 31)


cdef inline Word classes_without(const Plane* classes, int count, int v) noexcept nogil:
    """The set of the classes that lack v. Bits past `count` mean nothing."""
    cdef Lanes own = splat(<uint32_t>1 << (v & 31))
    cdef Word found = 0
    cdef int i
    for i in range(MAX_CLASSES // LANES):
        found |= <Word>zeros(both(load(&classes[v >> 5].lane[LANES * i]), own)) << (LANES * i)
        if LANES * (i + 1) >= count:
            break
    return found


cdef inline int only_member(const Plane* classes, int k, const Set* within) noexcept nogil:
    """The member of class k in `within`, for a class that a scan found to be `few`; -1 if not just one."""
    cdef int w, base = 0, count = 0
    cdef Word x, found = 0
    for w in range(width(within)):
        x = class_word(classes, k, w) & within.at[w]
        found |= x
        count += x != 0
        base += (x != 0) * 64 * w
    return base + lowest(found) if count == 1 and not found & (found - 1) else -1


cdef inline void spread(const Set* members, Lanes* halves) noexcept nogil:
    """The set in the form that a scan takes: for each plane, its 32 bits in every lane."""
    cdef int p
    for p in range(2 * width(members)):
        halves[p] = splat_half(members.at, p)


cdef inline void spread_intersection(const Set* members, Lanes* halves) noexcept nogil:
    cdef int p
    for p in range(2 * width(members)):
        halves[p] = both(halves[p], splat_half(members.at, p))


cdef inline Scan scan(const Set* rows, const Plane* classes, int count, const Lanes* within) noexcept nogil:
    """Which of the first `count` classes have no member, and which few, in a spread set."""
    cdef Scan result = Scan(0, 0)
    cdef Lanes seen
    cdef int i, p
    for i in range(MAX_CLASSES // LANES):  # a constant, so that it unrolls
        seen = both(load(&classes[0].lane[LANES * i]), within[0])
        for p in range(1, 2 * width(rows)):
            seen = either(seen, both(load(&classes[p].lane[LANES * i]), within[p]))
        result.none |= <Word>zeros(seen) << (LANES * i)
        result.few |= <Word>zeros(both(seen, plus(seen, splat(<uint32_t>-1)))) << (LANES * i)
        if LANES * (i + 1) >= count:
            break
    return result


cdef inline Scan scan_set(const Plane* classes, int count, const Set* within) noexcept nogil:
    cdef Lanes halves[MAX_PLANES]
    spread(within, halves)
    return scan(within, classes, count, halves)


cdef inline void restrict(Plane* classes, const Plane* parent, int count, const Set* within) noexcept nogil:
    """Cut the parent's first `count` classes down to `within`."""
    cdef int p, k = 0
    while k < count:
        for p in range(2 * width(within)):
            store(&classes[p].lane[k], both(load(&parent[p].lane[k]), splat_half(within.at, p)))
        k += LANES


cdef inline int smallest_class(const Plane* classes, int count, const Set* within) noexcept nogil:
    """The last of the classes that have fewest members in `within`."""
    cdef int k, w, key, low = (NARROW_VERTICES + 1) * MAX_CLASSES
    for k in range(count):
        key = MAX_CLASSES - 1 - k
        for w in range(width(within)):
            key += popcount(class_word(classes, k, w) & within.at[w]) * MAX_CLASSES
        low = min(low, key)
    return MAX_CLASSES - 1 - low % MAX_CLASSES
