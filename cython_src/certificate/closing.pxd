# The steps that close a node of a proof by colouring, once its branches are done.
#
# They state the classes and conflicts of a `Colouring`. A conflict uses an amount of some classes, and with
# it pays for one class more: a group of the vertices that the colouring had left.

from libc.stdint cimport int64_t

from base.bitset cimport Word, add, discard, fill, list_members
from base.colour_bounds cimport Colouring, Matrix, list_open, propagate
from base.int_list cimport IntList, push
from base.widths cimport Width, words_of
from certificate.text cimport CONFLICT, COVER, Text, put, put_set, put_two


cdef struct Conflict:  # in a list of ints, where the numbers of its classes follow it
    int amount_high, amount_low  # in halves of 31 bits
    int group  # the class that it pays for
    int count  # of the classes that it uses


cdef inline int64_t amount_of(const Conflict* conflict) noexcept nogil:
    return <int64_t>conflict.amount_high << 31 | conflict.amount_low


cdef inline Conflict* next_conflict(IntList* conflicts, Py_ssize_t* at) noexcept nogil:
    """The conflict at that place in the list. The place moves on to the one after it."""
    cdef Conflict* conflict = <Conflict*>(conflicts.items + at[0])
    at[0] += sizeof(Conflict) // sizeof(int) + conflict.count
    return conflict


cdef inline int add_conflict(
    IntList* conflicts, int64_t amount, int group, const int* classes, int count
) except -1 nogil:
    cdef int k
    push(conflicts, <int>(amount >> 31))
    push(conflicts, <int>(amount & 0x7FFFFFFF))
    push(conflicts, group)
    push(conflicts, count)
    for k in classes[:count]:
        push(conflicts, k)
    return 0


cdef inline int list_group_conflicts(Colouring* c, IntList* conflicts, int colours) except -1 nogil:
    """List the conflicts that `absorb_groups` has found, which began with `colours` classes."""
    cdef int group, k, used
    for group in range(colours, c.count):
        used = 0
        for k in range(colours - 1, -1, -1):
            c.units[used] = k
            used += c.spent_by[k] == group
        add_conflict(conflicts, 1, group, c.units, used)
    return 0


cdef inline bint absorb_weighted(
    Width* width, const Matrix* m, Colouring* c, IntList* conflicts, int v, int64_t negligible
) except -1 nogil:
    """Try to pay for the residual weight of v with conflicts, which pass over `negligible` amounts."""
    cdef Py_ssize_t words = words_of(width, m.words), start = conflicts.size, at = start
    cdef int64_t owed = c.residual[v], amount
    cdef Conflict* conflict
    cdef int k, used
    while owed:
        list_open(c, negligible)
        used, amount = propagate(width, m, c, v), owed
        if not used:
            break
        for k in c.units[:used]:
            amount = min(amount, c.amounts[k])
        for k in c.units[:used]:
            c.amounts[k] -= amount
        add_conflict(conflicts, amount, c.count, c.units, used)
        owed -= amount
    if not owed:
        fill(c.classes + c.count * words, 0, words)
        add(c.classes + c.count * words, v)
        c.amounts[c.count] = 0
        c.count += 1
        return True
    while at < conflicts.size:  # they fell short, so the classes get their amounts back
        conflict = next_conflict(conflicts, &at)
        for k in (<int*>(conflict + 1))[: conflict.count]:
            c.amounts[k] += amount_of(conflict)
    conflicts.size = start
    return False


cdef inline int absorb_each(
    Width* width, const Matrix* m, Colouring* c, IntList* conflicts, Word* rest, int64_t negligible,
    int patience
) except -1 nogil:
    """Strike more of a weighted `rest` after `colour`, until `patience` vertices have failed."""
    cdef int i
    for i in range(list_members(rest, words_of(width, m.words), c.listed)):
        if absorb_weighted(width, m, c, conflicts, c.listed[i], negligible):
            discard(rest, c.listed[i])
        else:
            patience -= 1
            if patience <= 0:
                break
    return 0


cdef inline int put_class(
    Width* width, const Matrix* m, Colouring* c, int k, const Word* branched, Text* text
) except -1 nogil:
    cdef Py_ssize_t words = words_of(width, m.words), w
    for w in range(words):
        c.scratch[w] = c.classes[k * words + w] & ~branched[w]
    cdef int count = list_members(c.scratch, words, c.listed)
    c.work += 15 + 2 * count + words
    return put_set(text, c.listed, count)


cdef inline int put_closing(
    Width* width, const Matrix* m, Colouring* c, IntList* conflicts, const Word* branched, Text* text
) except -1 nogil:
    """Write the steps for the vertices that are left when those in `branched` have gone.

    Without weights, the checker's greedy colouring finds the unchanged classes again, so they are left out.
    """
    cdef Conflict* conflict
    cdef Py_ssize_t at = 0
    cdef int k
    while at < conflicts.size:
        conflict = next_conflict(conflicts, &at)
        put(text, CONFLICT)
        put_two(text, amount_of(conflict), conflict.count)
        put_class(width, m, c, conflict.group, branched, text)
        for k in (<int*>(conflict + 1))[: conflict.count]:
            put_class(width, m, c, k, branched, text)
    for k in range(c.count):
        if c.amounts[k] and (m.weighted or c.is_changed[k]):
            put_two(text, COVER, c.amounts[k])
            put_class(width, m, c, k, branched, text)
    return 0
