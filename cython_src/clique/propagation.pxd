# Unit propagation over colour classes, on narrow sets.
#
# Assume that a clique has v and a member of every open class. A class with one neighbour of v forces
# it, and so on. If a class runs empty, every clique with v misses one of the classes involved, so v
# adds nothing to the bound. Those classes are then spent: no other conflict may count on them.

from base.bitset cimport Word, bit, bit_in_word, first_bits, highest, intersect, is_empty, lowest
from clique.colouring cimport take_independent_set
from base.lanes cimport Lanes
from clique.narrow cimport (
    MAX_CLASSES, MAX_PLANES, Plane, Scan, Set, class_word, classes_without, only_member, scan, spread,
    spread_intersection, width
)


cdef inline Word conflict(
    const Set* rows, const Plane* classes, int count, Word open, int v, bint overlapping
) noexcept nogil:
    """Classes among `open` such that no clique has v and a member of each, or 0. None may contain v."""
    cdef Set alive = rows[v], explain
    cdef Scan found
    cdef unsigned char unit_class[MAX_CLASSES]
    cdef short unit_vertex[MAX_CLASSES]
    cdef Lanes alive_halves[MAX_PLANES]
    cdef int units = 0, k, u, w
    cdef Word used, removed, needed, few
    spread(rows + v, alive_halves)
    while True:
        found = scan(rows, classes, count, alive_halves)
        if found.none & open:
            break
        few = found.few & open
        while True:
            if not few:
                return 0
            k = highest(few)
            u = only_member(classes, k, &alive)
            if u >= 0:
                break
            few ^= bit(k)
        unit_class[units] = <unsigned char>k
        unit_vertex[units] = <short>u
        units += 1
        open &= classes_without(classes, count, u) if overlapping else ~bit(k)
        intersect(alive.at, alive.at, rows[u].at, width(rows))
        spread_intersection(rows + u, alive_halves)

    # Walk back, and keep only the units that removed a vertex whose removal was needed.
    k = highest(found.none & open)
    used = bit(k)
    for w in range(width(rows)):
        explain.at[w] = class_word(classes, k, w) & rows[v].at[w]
    while units:
        units -= 1
        k = unit_class[units]
        u = unit_vertex[units]
        removed = 0
        for w in range(width(rows)):
            removed |= explain.at[w] & ~rows[u].at[w]
        needed = 0 - <Word>(removed != 0)
        used |= bit(k) & needed
        for w in range(width(rows)):
            explain.at[w] |= class_word(classes, k, w) & rows[v].at[w] & ~bit_in_word(u, w) & needed
    return used


cdef inline void propagate_all(
    const Set* rows, const Plane* classes, int count, int patience, Set* branching
) noexcept nogil:
    """Take out of `branching` the vertices that lead to a conflict."""
    cdef Word open = first_bits(count), spent, used, x
    cdef Set untried = branching[0], group
    cdef int w, failures = 0
    while not is_empty(untried.at, width(rows)) and failures < patience:
        # A clique has at most one vertex of an independent group, so its conflicts may share classes.
        take_independent_set(rows, &untried, &group)
        spent = 0
        for w in range(width(rows)):
            x = group.at[w]
            untried.at[w] ^= x
            while x:
                used = conflict(rows, classes, count, open, 64 * w + lowest(x), False)
                if used:
                    branching.at[w] ^= x & (0 - x)
                    spent |= used
                x &= x - 1
        open &= ~spent
        failures = 0 if spent else failures + 1
