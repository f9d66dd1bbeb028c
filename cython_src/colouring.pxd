# The paper's numbering procedures on narrow sets.
#
# A clique has at most one vertex in a colour class. So if `threshold` more vertices would not beat the
# best clique, the vertices of the first `threshold` classes need no branch; the rest are `branching`.

from bitset cimport Word, bit, first_bits, is_empty, lowest
from narrow cimport MAX_CLASSES, Plane, Scan, Set, flip_member, only_member, scan, set_class_word, width


cdef inline void take_independent_set(const Set* rows, const Set* among, Set* taken) noexcept nogil:
    """The independent set that greedy colouring makes its first class."""
    cdef Set rest = among[0]
    cdef const Set* row
    cdef int w, later
    cdef Word x, members
    for w in range(width(rows)):
        members = 0
        x = rest.at[w]
        while x:
            row = rows + 64 * w + lowest(x)
            members |= x & (0 - x)
            x &= (x - 1) & ~row.at[w]
            for later in range(w + 1, width(rows)):
                rest.at[later] &= ~row.at[later]
        taken.at[w] = members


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


cdef inline bint re_number1(const Set* rows, Plane* classes, int count, int v) noexcept nogil:
    """Re-NUMBER1: put v in a class, if need be after moving its one neighbour there to another."""
    cdef Word every = first_bits(count), free
    cdef Scan found = scan(classes, count, rows + v)
    cdef Word single = found.at_most_one & every
    cdef int k, u
    if found.none & every:
        flip_member(classes, lowest(found.none), v)
        return True
    while single:
        k = lowest(single)
        u = only_member(classes, k, rows + v)
        free = scan(classes, count, rows + u).none & every & ~bit(k)
        if free:
            flip_member(classes, k, u)
            flip_member(classes, lowest(free), u)
            flip_member(classes, k, v)
            return True
        single &= single - 1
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
