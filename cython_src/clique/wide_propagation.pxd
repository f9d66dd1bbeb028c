# Unit propagation for any number of vertices and classes, which reuses the classes of a conflict.
#
# Each class counts the members that it has left. A step then costs only the vertices that it removes,
# which are few in the nearly complete graphs that have many classes.
#
# A conflict shows that every clique misses one of its classes, so v becomes a class at no cost to the
# bound. Each of those classes then gets a relaxation variable, a member that stands for "this is the one
# missed". Those of one conflict rule each other out, so a later conflict proves a further miss.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from base.bitset cimport Word, add, copy, discard, has, lowest, popcount
from clique.search_state cimport Matrix, SliceState, row_of, take
from clique.wide cimport Colouring


cdef enum:
    RELAXATIONS_PER_VERTEX = 6  # `room_for_node` leaves space for no more
    NONE = -1


cdef struct Relaxation:
    int owner  # the class that has this variable
    int next  # the owner's next variable, or NONE
    int first, stop  # the variables of the same conflict
    int removed_in  # the last attempt that ruled it out
    int remover  # the class whose forced variable ruled it out, or NONE


cdef struct Propagation:
    int* class_of  # by vertex
    int* remover  # by vertex: the class whose forced member removed it, or NONE
    int* sizes  # by class: its members, counting its relaxation variables
    int* left  # by class: members that are still alive
    int* queue  # the classes to propagate, and later those of the conflict
    int* seen  # by class: the last attempt whose conflict involved it
    int* last_variable  # by class: its newest relaxation variable, or NONE
    Relaxation* variables
    int variable_count
    int attempt
    int queued
    Word* alive


cdef inline bint lose_member(Propagation* state, int k) noexcept nogil:
    """Count one member less in class k, and return whether it is now empty."""
    state.left[k] -= 1
    state.queue[state.queued] = k
    state.queued += state.left[k] == 1
    return state.left[k] == 0


cdef inline int force_vertex(
    SliceState* search, const Word* row, int words, Propagation* state, int forcing
) noexcept nogil:
    """Remove the vertices outside `row`. Returns a class that ran empty, or NONE."""
    cdef int w, u
    cdef Word x
    search.work += 10 + words
    for w in range(words):
        x = state.alive[w] & ~row[w]
        state.alive[w] ^= x
        search.work += 3 * popcount(x)
        while x:
            u = 64 * w + lowest(x)
            state.remover[u] = forcing
            if lose_member(state, state.class_of[u]):
                return state.class_of[u]
            x &= x - 1
    return NONE


cdef inline int force_relaxation(SliceState* search, Propagation* state, int forcing) noexcept nogil:
    """Set the one relaxation variable that a class has left. Returns a class that ran empty, or NONE."""
    cdef Relaxation* variables = state.variables
    cdef int e, own = state.last_variable[forcing]
    while variables[own].removed_in == state.attempt:
        own = variables[own].next
    search.work += 10 + 3 * (variables[own].stop - variables[own].first)
    variables[own].removed_in, variables[own].remover = state.attempt, NONE
    for e in range(variables[own].first, variables[own].stop):
        if variables[e].removed_in != state.attempt:
            variables[e].removed_in, variables[e].remover = state.attempt, forcing
            if lose_member(state, variables[e].owner):
                return variables[e].owner
    return NONE


cdef inline int find_empty_class(
    SliceState* search, const Matrix* matrix, int words, const Colouring* colouring, Propagation* state, int v
) noexcept nogil:
    """Assume v and propagate among the vertices of `state.alive`. Returns a class that ran empty, or NONE."""
    cdef int head = 0, empty, k, i
    state.attempt += 1
    state.queued = 0
    memcpy(state.left, state.sizes, colouring.count * sizeof(int))
    for k in range(colouring.count):
        state.queue[state.queued] = k
        state.queued += state.left[k] == 1
    search.work += colouring.count
    empty = force_vertex(search, row_of(matrix, v), words, state, NONE)
    while empty == NONE and head < state.queued:  # breadth first, which keeps conflicts small
        k = state.queue[head]
        head += 1
        for i in range(colouring.start[k], colouring.start[k + 1]):
            v = colouring.members[i]
            if has(state.alive, v):
                discard(state.alive, v)
                state.remover[v] = NONE
                empty = force_vertex(search, row_of(matrix, v), words, state, k)
                break
        else:
            empty = force_relaxation(search, state, k)
    return empty


cdef inline void involve(Propagation* state, int k) noexcept nogil:
    if k != NONE and state.seen[k] != state.attempt:
        state.seen[k] = state.attempt
        state.queue[state.queued] = k
        state.queued += 1


cdef inline void explain(const Colouring* colouring, Propagation* state, int empty) noexcept nogil:
    """Queue the classes that led to the `empty` one."""
    cdef int head = 0, i, k, e
    state.queued = 0
    involve(state, empty)
    while head < state.queued:
        k = state.queue[head]
        head += 1
        for i in range(colouring.start[k], colouring.start[k + 1]):
            involve(state, state.remover[colouring.members[i]])
        e = state.last_variable[k]
        while e != NONE:
            involve(state, state.variables[e].remover)
            e = state.variables[e].next


cdef inline void open_class(const Colouring* colouring, Propagation* state, int k, Word* open) noexcept nogil:
    cdef int i
    state.sizes[k] = colouring.start[k + 1] - colouring.start[k]
    state.seen[k], state.last_variable[k] = 0, NONE
    for i in range(colouring.start[k], colouring.start[k + 1]):
        state.class_of[colouring.members[i]] = k
        add(open, colouring.members[i])


cdef inline void relax_queued(Propagation* state) noexcept nogil:
    cdef int i, k, first = state.variable_count, stop = first + state.queued
    state.variable_count = stop
    for i in range(state.queued):
        k = state.queue[i]
        state.variables[first + i] = Relaxation(k, state.last_variable[k], first, stop, 0, NONE)
        state.last_variable[k] = first + i
        state.sizes[k] += 1


cdef inline void propagate_wide(
    SliceState* search, const Matrix* matrix, int words, int total, Colouring* colouring, Word* branching
) noexcept nogil:
    """Take out of `branching` the vertices that lead to a conflict, until too many in a row do not.

    They join `colouring`, which has room for all `total` candidates.
    """
    cdef Propagation state
    cdef int most_variables = RELAXATIONS_PER_VERTEX * total, failures = 0, k, w, v, empty
    cdef Word* open = colouring.scratch
    cdef Word x
    cdef int64_t too_long = search.work + search.tuning.longest_bound
    state.class_of = <int*>take(search, 64 * words * sizeof(int))
    state.remover = <int*>take(search, 64 * words * sizeof(int))
    state.sizes = <int*>take(search, total * sizeof(int))
    state.left = <int*>take(search, total * sizeof(int))
    state.queue = <int*>take(search, (total + 1) * sizeof(int))
    state.seen = <int*>take(search, total * sizeof(int))
    state.last_variable = <int*>take(search, total * sizeof(int))
    state.variables = <Relaxation*>take(search, most_variables * sizeof(Relaxation))
    state.alive = <Word*>take(search, words * sizeof(Word))
    state.attempt = state.variable_count = 0
    memset(open, 0, words * sizeof(Word))
    for k in range(colouring.count):
        open_class(colouring, &state, k, open)
    for w in range(words):
        x = branching[w]
        while x and failures < search.tuning.wide_patience and search.work < too_long:
            v = 64 * w + lowest(x)
            x &= x - 1
            copy(state.alive, open, words)
            empty = find_empty_class(search, matrix, words, colouring, &state, v)
            if empty == NONE:
                failures += 1
                continue
            failures = 0
            discard(branching, v)
            explain(colouring, &state, empty)
            if state.variable_count + state.queued >= most_variables:
                return
            k = colouring.count
            colouring.count += 1
            colouring.members[colouring.start[k]] = v
            colouring.start[k + 1] = colouring.start[k] + 1
            open_class(colouring, &state, k, open)
            involve(&state, k)
            relax_queued(&state)
