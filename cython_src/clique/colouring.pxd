# The paper's numbering procedures on narrow sets.
#
# A clique has at most one vertex in a colour class. So if `threshold` more vertices would not beat the
# best clique, the vertices of the first `threshold` classes need no branch; the rest are `branching`.

from base.bitset cimport Word, bit, first_bits, is_empty, lowest, size
from base.greedy_colouring cimport take_from_word
from clique.narrow cimport (
    MAX_CLASSES, Plane, Scan, Set, class_word, flip_member, only_member, restrict, scan_set, set_class_word,
    smallest_class, width
)


cdef inline void take_independent_set(const Set* rows, const Set* among, Set* taken) noexcept nogil:
    """The independent set that greedy colouring makes its first class."""
    cdef Set free = among[0]
    cdef int w
    # Spelled out, because compilers do not unroll an outer loop, and then keep the set in memory.
    taken.at[0] = take_from_word(rows.at, width(rows), free.at, 0)
    if width(rows) > 1:
        taken.at[1] = take_from_word(rows.at, width(rows), free.at, 1)
    if width(rows) > 2:
        taken.at[2] = take_from_word(rows.at, width(rows), free.at, 2)
    if width(rows) > 3:
        taken.at[3] = take_from_word(rows.at, width(rows), free.at, 3)
    for w in range(4, width(rows)):
        taken.at[w] = take_from_word(rows.at, width(rows), free.at, w)


cdef inline void number(const Set* rows, Plane* classes, int threshold, Set* branching) noexcept nogil:
    """NUMBER: take the first `threshold` greedy classes out of `branching`."""
    cdef Set rest = branching[0], taken
    cdef int k, w
    for k in range(threshold):
        take_independent_set(rows, &rest, &taken)
        for w in range(width(rows)):
            rest.at[w] ^= taken.at[w]
            if k < MAX_CLASSES:
                set_class_word(classes, k, w, taken.at[w])
        if is_empty(rest.at, width(rows)):
            break
    branching[0] = rest


cdef inline bint number_rl(
    Plane* classes, const Plane* parent, const Set* unnumbered, int count, bint choose, int most,
    const Set* candidates, Set* branching
) noexcept nogil:
    """NUMBER-RL: keep all but one of the parent's `count` + 1 classes, which lack only `unnumbered`.

    The last class is dropped, or the smallest if `choose`. Fails if over `most` vertices get no class.
    """
    cdef int w, dropped = smallest_class(parent, count + 1, candidates) if choose else count
    for w in range(width(candidates)):
        branching.at[w] = candidates.at[w] & (unnumbered.at[w] | class_word(parent, dropped, w))
    if size(branching.at, width(candidates)) > most:
        return False
    restrict(classes, parent, count, candidates)
    if dropped < count:
        for w in range(width(candidates)):
            set_class_word(classes, dropped, w, class_word(parent, count, w) & candidates.at[w])
    return True


cdef inline bint re_number1(const Set* rows, Plane* classes, int count, int v) noexcept nogil:
    """Re-NUMBER1: put v in a class, if need be after moving its one neighbour there to another."""
    cdef Word every = first_bits(count), free
    cdef Scan found = scan_set(classes, count, rows + v)
    cdef Word single = found.few & every
    cdef int k, u
    if found.none & every:
        flip_member(classes, lowest(found.none), v)
        return True
    while single:
        k = lowest(single)
        single &= single - 1
        u = only_member(classes, k, rows + v)
        if u < 0:
            continue
        free = scan_set(classes, count, rows + u).none & every & ~bit(k)
        if free:
            flip_member(classes, k, u)
            flip_member(classes, lowest(free), u)
            flip_member(classes, k, v)
            return True
    return False


cdef inline void re_number_all(const Set* rows, Plane* classes, int count, Set* branching) noexcept nogil:
    cdef int w
    cdef Word x
    for w in range(width(rows)):
        x = branching.at[w]
        while x:
            if re_number1(rows, classes, count, 64 * w + lowest(x)):
                branching.at[w] ^= x & (0 - x)
            x &= x - 1
