# The trail, which turns a solution of a reduced graph into a solution of the graph before the reduction.
#
# Every reduction appends records to it, and they are read from the last to the first. A record is the
# numbers ``*others, count, vertex, kind``. Checkpoints store trails, so this layout is fixed.

from base.int_list cimport IntList, extend, push


cdef enum:  # kinds of record
    JOINS_UNLESS = 0  # the vertex joins the set unless one of the others is in it
    BRINGS = 1  # if the vertex is in the set, the others join it
    EVICTS = 2  # if the vertex is in the set, the others leave it

cdef enum:  # the bits of a vertex's state; with neither, it is out of the set
    CHOSEN = 1
    UNDECIDED = 2  # without CHOSEN, the vertex is in some of the solutions being lifted, but perhaps not all


cdef inline int add_record(IntList* trail, int v, int kind, const int* others, int count) except -1 nogil:
    extend(trail, others, count)
    push(trail, count)
    push(trail, v)
    return push(trail, kind)


cdef inline unsigned char negated(unsigned char state) noexcept nogil:
    return 0 if state & CHOSEN else UNDECIDED if state else CHOSEN


cdef inline void follow_trail(
    const int* trail, Py_ssize_t start, Py_ssize_t end, unsigned char* states
) noexcept nogil:
    """Turn the vertices' states, in place, into those in the graph as it was at `start`."""
    cdef int kind, vertex
    cdef Py_ssize_t first, i
    cdef unsigned char blocked
    while end > start:
        first, vertex, kind = end - 3 - trail[end - 3], trail[end - 2], trail[end - 1]
        if kind == JOINS_UNLESS:
            blocked = 0
            for i in range(first, end - 3):
                blocked |= states[trail[i]]
            states[vertex] = negated(blocked)
        elif states[vertex]:
            for i in range(first, end - 3):
                if kind == BRINGS:
                    states[trail[i]] |= states[vertex]
                elif states[trail[i]]:
                    states[trail[i]] = negated(states[vertex])
        end = first


cdef inline bint is_trail(const int* trail, Py_ssize_t end, int numbered) noexcept nogil:
    """Whether the numbers are whole records, of vertices below `numbered`."""
    cdef Py_ssize_t i
    while end >= 3:
        if not (0 <= trail[end - 3] <= end - 3 and JOINS_UNLESS <= trail[end - 1] <= EVICTS):
            return False
        for i in range(end - 3 - trail[end - 3], end - 1):
            if i != end - 3 and not 0 <= trail[i] < numbered:
                return False
        end -= 3 + trail[end - 3]
    return end == 0
