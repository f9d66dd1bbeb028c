# Unit propagation over colour classes, on narrow sets.
#
# Assume that a clique has v and a member of every open class. A class with one neighbour of v forces
# it, and so on. If a class runs empty, every clique with v misses one of the classes involved, so v
# adds nothing to the bound. Those classes are then spent: no other conflict may count on them.

from bitset cimport Word, bit, discard, first_bits, highest, intersect, is_empty, lowest
from colouring cimport take_independent_set
from narrow cimport MAX_CLASSES, Plane, Scan, Set, class_word, only_member, scan, width
from search_state cimport tune


cdef inline Word conflict(
    const Set* rows, const Plane* classes, int count, Word open, int v, const Word* classes_of
) noexcept nogil:
    """Classes among `open` such that no clique has v and a member of each, or 0. None may contain v.

    `classes_of` gives each vertex's classes where they overlap, and is NULL where they do not.
    """
    cdef Set alive = rows[v], explain
    cdef Scan found
    cdef unsigned char unit_class[MAX_CLASSES]
    cdef short unit_vertex[MAX_CLASSES]
    cdef int units = 0, k, u, w
    cdef Word used, removed, needed
    while True:
        found = scan(classes, count, &alive)
        if found.none & open:
            break
        if not found.at_most_one & open:
            return 0
        k = highest(found.at_most_one & open)
        u = only_member(classes, k, &alive)
        unit_class[units] = <unsigned char>k
        unit_vertex[units] = <short>u
        units += 1
        open &= ~(classes_of[u] if classes_of != NULL else bit(k))
        intersect(alive.at, alive.at, rows[u].at, width(rows))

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
            explain.at[w] |= class_word(classes, k, w) & rows[v].at[w] & needed
        discard(explain.at, u)
    return used


cdef inline void propagate_all(const Set* rows, const Plane* classes, int count, Set* branching) noexcept nogil:
    """Take out of `branching` the vertices that lead to a conflict."""
    cdef Word open = first_bits(count), spent, used, x
    cdef Set untried = branching[0], group
    cdef int w
    if tune[3]:
        for w in range(width(rows)):
            x = branching.at[w]
            while x:
                used = conflict(rows, classes, count, open, 64 * w + lowest(x), NULL)
                if used:
                    branching.at[w] ^= x & (0 - x)
                    open &= ~used
                x &= x - 1
        return
    while not is_empty(untried.at, width(rows)):
        # A clique has at most one vertex of an independent group, so its conflicts may share classes.
        take_independent_set(rows, &untried, &group)
        spent = 0
        for w in range(width(rows)):
            x = group.at[w]
            untried.at[w] ^= x
            while x:
                used = conflict(rows, classes, count, open, 64 * w + lowest(x), NULL)
                if used:
                    branching.at[w] ^= x & (0 - x)
                    spent |= used
                x &= x - 1
        open &= ~spent
