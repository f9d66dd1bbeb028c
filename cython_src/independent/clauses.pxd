# Clauses, an assignment, and unit propagation by two watched literals.
#
# Variable v has the literals 2v and, negated, 2v + 1. A clause of two literals exists only in their watch
# lists. A longer one is ``size, glue, *literals`` in the arena, with the two that are watched first.

from libc.stdint cimport int64_t
from libc.stdlib cimport free

from base.int_list cimport IntList, make_room, padded, push, resized


cdef enum:
    SIZE = 0
    GLUE = 1  # the decision levels that it had when it was learnt; 0 for a given clause
    HEADER = 2
    NO_CLAUSE = -1  # the reason of a decision; lower values stand for clauses of two, by `binary_reason`


cdef struct Variable:
    int level
    int reason
    unsigned char was_negated  # whether it was false when it last had a value
    unsigned char seen  # for conflict analysis


cdef struct Clauses:
    IntList arena
    IntList* watches  # by literal: pairs of another literal of the clause, and its place or NO_CLAUSE
    signed char* values  # by literal: 1 for true, -1 for false
    Variable* variables
    int count, capacity  # how many variables there are, and how many there is room for
    int* trail  # the true literals, in order
    int assigned, propagated
    IntList level_starts  # where each decision level starts in `trail`, from level 1
    int false_literal  # with `propagate`'s reason, it makes up the clause that failed
    int64_t work


cdef inline int reserve_variables(Clauses* c, int capacity) except -1 nogil:
    cdef size_t had = c.capacity, wanted = capacity
    c.watches = <IntList*>padded(c.watches, 2 * had, 2 * wanted, sizeof(IntList))
    c.values = <signed char*>padded(c.values, 2 * had, 2 * wanted, 1)
    c.variables = <Variable*>padded(c.variables, had, wanted, sizeof(Variable))
    c.trail = <int*>resized(c.trail, wanted, sizeof(int))
    c.capacity = capacity
    return 0


cdef inline void release_clauses(Clauses* c) noexcept nogil:
    cdef int literal
    for literal in range(2 * c.capacity):
        free(c.watches[literal].items)
    free(c.watches)
    free(c.values)
    free(c.variables)
    free(c.trail)
    free(c.arena.items)
    free(c.level_starts.items)


cdef inline int binary_reason(int literal) noexcept nogil:
    """Encode the false literal of a clause of two as a reason. The same call decodes it."""
    return -2 - literal


cdef inline void assign(Clauses* c, int literal, int reason) noexcept nogil:
    c.values[literal], c.values[literal ^ 1] = 1, -1
    c.variables[literal >> 1].level, c.variables[literal >> 1].reason = <int>c.level_starts.size, reason
    c.trail[c.assigned] = literal
    c.assigned += 1


cdef inline int watch(Clauses* c, int literal, int other, int place) except -1 nogil:
    push(&c.watches[literal], other)
    return push(&c.watches[literal], place)


cdef inline int store(Clauses* c, const int* literals, int size, int glue) except? -1 nogil:
    """Add a clause of two or more. Returns it as the reason for its first literal."""
    cdef int i, place = <int>c.arena.size if size > 2 else NO_CLAUSE
    if c.arena.size + size >= 1 << 30:
        with gil:
            raise MemoryError("too many clauses")
    watch(c, literals[0], literals[1], place)
    watch(c, literals[1], literals[0], place)
    c.work += 30 + size
    if size == 2:
        return binary_reason(literals[1])
    make_room(&c.arena, HEADER + size)
    c.arena.items[place + SIZE], c.arena.items[place + GLUE] = size, glue
    for i in range(size):
        c.arena.items[place + HEADER + i] = literals[i]
    c.arena.size += HEADER + size
    return place


cdef inline int propagate(Clauses* c) except? -1 nogil:
    """Returns NO_CLAUSE, or the reason why `false_literal` ought to be true."""
    cdef signed char* values = c.values
    cdef int* pairs
    cdef int* literals
    cdef int falsified, other, place, k, size, conflict = NO_CLAUSE
    cdef Py_ssize_t i, kept, end
    while c.propagated < c.assigned and conflict == NO_CLAUSE:
        falsified = c.trail[c.propagated] ^ 1
        c.propagated += 1
        pairs, end, kept = c.watches[falsified].items, c.watches[falsified].size, 0
        c.work += 15 + 2 * end
        for i in range(0, end, 2):
            other, place = pairs[i], pairs[i + 1]
            if values[other] <= 0 and place != NO_CLAUSE and conflict == NO_CLAUSE:
                literals, size = c.arena.items + place + HEADER, c.arena.items[place + SIZE]
                other = literals[0] ^ literals[1] ^ falsified
                literals[0], literals[1], k = other, falsified, 2
                if values[other] <= 0:
                    while k < size and values[literals[k]] < 0:
                        k += 1
                    c.work += 15 + k
                    if k < size:
                        literals[1], literals[k] = literals[k], falsified
                        watch(c, literals[1], other, place)
                        continue
            pairs[kept], pairs[kept + 1] = other, place
            kept += 2
            if values[other] <= 0 and conflict == NO_CLAUSE:
                if place == NO_CLAUSE:
                    place = binary_reason(falsified)
                if values[other] == 0:
                    assign(c, other, place)
                else:
                    conflict, c.false_literal = place, other
        c.watches[falsified].size = kept
    return conflict


cdef inline const int* antecedents(Clauses* c, int reason, int* count, int* room) noexcept nogil:
    """The false literals that forced a reason's first literal. `room` is space for a single one."""
    if reason < NO_CLAUSE:
        count[0], room[0] = 1, binary_reason(reason)
        return room
    count[0] = c.arena.items[reason + SIZE] - 1
    c.work += 10 + 3 * count[0]
    return c.arena.items + reason + HEADER + 1


cdef inline int forget_learnt(Clauses* c, int most_glue, Py_ssize_t before) except -1 nogil:
    """Delete the clauses of over `most_glue` that lie `before` that place in the arena. Only at level 0."""
    cdef int* arena = c.arena.items
    cdef IntList* pairs
    cdef Py_ssize_t i, kept, place = 0, end = c.arena.size
    cdef int literal, size, glue
    for literal in range(2 * c.count):
        pairs, kept = &c.watches[literal], 0
        for i in range(0, pairs.size, 2):
            if pairs.items[i + 1] == NO_CLAUSE:
                pairs.items[kept], pairs.items[kept + 1] = pairs.items[i], NO_CLAUSE
                kept += 2
        c.work += 5 + pairs.size
        pairs.size = kept
    c.arena.size = 0
    while place < end:
        size, glue = arena[place + SIZE], arena[place + GLUE]
        if glue <= most_glue or place >= before:
            store(c, arena + place + HEADER, size, glue)  # the clause moves down, so the arena cannot grow
        place += HEADER + size
    return 0
