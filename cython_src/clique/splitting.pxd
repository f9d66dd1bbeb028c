# The weighted bound on narrow sets: weights split over colour classes, then propagation.
#
# Each class is an independent set with a weight, which it takes off each of its members. A clique of
# vertices that have no weight left weighs at most the sum over the classes. While that sum is within
# `gap`, the weight that would not beat the best clique, only the other vertices need a branch.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from base.bitset cimport Word, bit_in_word, discard, first_bits, is_empty, list_members, lowest
from clique.narrow cimport MAX_CLASSES, Plane, Set, classes_without, set_class_word, width
from clique.propagation cimport conflict
from clique.search_state cimport Matrix


cdef struct Split:
    int count
    int64_t negligible  # a class of this weight or less gets no lane
    int64_t class_weight[MAX_CLASSES]
    int64_t* residual  # by vertex: the weight that no class has taken
    int* members  # scratch, a place for each vertex


cdef struct NewClass:
    int64_t amount  # the least weight that a member has left
    int* end  # where the next member is listed


cdef inline Word extend_class(
    const Set* rows, const int64_t* residual, Set* free, Py_ssize_t w, NewClass* made
) noexcept nogil:
    """`take_from_word` that also lists and weighs its vertices, which saves a mispredicted second loop."""
    cdef Word x = free.at[w], taken = 0
    cdef Py_ssize_t later
    cdef unsigned int i
    rows, residual = rows + 64 * w, residual + 64 * w
    while x:
        i = lowest(x)
        made.end[0] = 64 * w + i
        made.end += 1
        made.amount = min(made.amount, residual[i])
        taken |= x & (0 - x)
        x &= (x - 1) & ~rows[i].at[w]
        for later in range(w + 1, width(rows)):
            free.at[later] &= ~rows[i].at[later]
    return taken


cdef inline int64_t split_weights(
    const Matrix* matrix, int64_t gap, Plane* classes, Split* split, Set* branching
) noexcept nogil:
    """Make classes until their weights use up `gap`. Returns the number of steps taken."""
    cdef const Set* rows = <const Set*>matrix.rows
    cdef Set rest = branching[0], free, taken
    cdef int64_t* residual = split.residual
    cdef int* members = split.members
    cdef const int* member
    cdef NewClass made
    cdef int64_t steps = 0, negligible = split.negligible
    cdef int w, count = 0
    memcpy(residual, matrix.weights, matrix.n * sizeof(int64_t))
    while gap > 0 and not is_empty(rest.at, width(rows)):
        free, made = rest, NewClass(gap, members)
        taken.at[0] = extend_class(rows, residual, &free, 0, &made)  # spelled out, as in take_independent_set
        if width(rows) > 1:
            taken.at[1] = extend_class(rows, residual, &free, 1, &made)
        if width(rows) > 2:
            taken.at[2] = extend_class(rows, residual, &free, 2, &made)
        for w in range(3, width(rows)):
            taken.at[w] = extend_class(rows, residual, &free, w, &made)
        if count < MAX_CLASSES:
            for w in range(width(rows)):
                set_class_word(classes, count, w, taken.at[w])
            split.class_weight[count] = made.amount
            count += made.amount > negligible
        member = members
        while member != made.end:
            residual[member[0]] -= made.amount
            for w in range(width(rows)):
                rest.at[w] ^= bit_in_word(member[0], w) & (0 - <Word>(residual[member[0]] == 0))
            member += 1
        gap -= made.amount
        steps += made.end - members
    split.count = count
    branching[0] = rest
    return steps


cdef inline bint absorb(
    const Set* rows, const Plane* classes, Split* split, Word* open, int v
) noexcept nogil:
    """Pay for the rest of v's weight with conflicts. If they fall short, nothing is changed."""
    cdef Word spent[MAX_CLASSES]
    cdef int64_t paid[MAX_CLASSES]
    cdef int64_t owed = split.residual[v], amount
    cdef Word still_open = open[0], others = classes_without(classes, split.count, v), used, x
    cdef int conflicts = 0, k
    while owed:
        used = conflict(rows, classes, split.count, still_open & others, v, True)
        if not used:
            break
        amount = owed
        x = used
        while x:
            amount = min(amount, split.class_weight[lowest(x)])
            x &= x - 1
        x = used
        while x:
            k = lowest(x)
            split.class_weight[k] -= amount
            still_open ^= <Word>(split.class_weight[k] == 0) << k
            x &= x - 1
        owed -= amount
        if not owed:
            open[0] = still_open
            return True
        # A conflict that leaves weight owed has used up a class, so MAX_CLASSES entries are enough.
        spent[conflicts] = used
        paid[conflicts] = amount
        conflicts += 1
    while conflicts:
        conflicts -= 1
        x = spent[conflicts]
        while x:
            split.class_weight[lowest(x)] += paid[conflicts]
            x &= x - 1
    return False


cdef inline void absorb_all(
    const Set* rows, const Plane* classes, Split* split, int patience, Set* branching
) noexcept nogil:
    """Take out of `branching` the vertices whose remaining weight conflicts pay for, cheapest first."""
    cdef Word open = first_bits(split.count)
    cdef int i, j, v, failures = 0, size = list_members(branching.at, width(rows), split.members)
    for i in range(1, size):
        v, j = split.members[i], i
        while j and split.residual[split.members[j - 1]] > split.residual[v]:
            split.members[j] = split.members[j - 1]
            j -= 1
        split.members[j] = v
    for i in range(size):
        if absorb(rows, classes, split, &open, split.members[i]):
            discard(branching.at, split.members[i])
        else:
            failures += 1
            if failures >= patience:
                return
