# The centres at which cyclic blow-up has yet to try a struction, by stage: a later one may add more vertices.

from libc.stdint cimport int64_t
from libc.stdlib cimport free

from base.int_list cimport IntList, pop, push
from independent.reducer cimport Reducer, obey_watch
from independent.undoable_graph cimport Node, UndoableGraph, forget_edit, free_row


cdef enum:
    MOST_STAGES = 8

cdef struct Centres:  # starts as zeros
    int stages
    int growths[MOST_STAGES]  # by stage: the most vertices that a struction adds
    IntList sweep[MOST_STAGES]
    IntList waiting[MOST_STAGES]  # for the sweep after this one


cdef inline int set_growths(Centres* c, growths) except -1:
    cdef int stage
    c.stages = min(len(growths), <int>MOST_STAGES)
    for stage in range(c.stages):
        c.growths[stage] = growths[stage]
    return 0


cdef inline void release_centres(Centres* c) noexcept nogil:
    cdef int stage
    for stage in range(MOST_STAGES):
        free(c.sweep[stage].items)
        free(c.waiting[stage].items)


cdef inline int schedule(Centres* c, UndoableGraph* g, int v, int stage) except -1 nogil:
    cdef Node* node = &g.nodes[v]
    if not node.live or node.stage == stage + 1 or stage >= c.stages:
        return 0
    node.stage = stage + 1
    return push(&c.waiting[stage], v)


cdef inline int accept(Centres* c, Reducer* r) except -1 nogil:
    """Make the edits final. Wherever they were, blow-up may now succeed."""
    cdef UndoableGraph* g = &r.g
    cdef int i, v
    while g.log.size:
        v = forget_edit(g)
        schedule(c, g, v, 0)
        for i in range(g.nodes[v].degree):
            schedule(c, g, g.nodes[v].row[i].head, 0)
        g.work += 20 + 2 * g.nodes[v].degree
        if not g.nodes[v].live:
            free_row(&g.nodes[v])
        obey_watch(r)
    return 0


cdef inline int schedule_all(Centres* c, Reducer* r) except -1 nogil:
    cdef int i
    for i in range(r.g.n):
        schedule(c, &r.g, r.g.members[i], 0)
    return accept(c, r)


cdef inline int next_centre(Centres* c, UndoableGraph* g, int* its_stage) noexcept nogil:
    """Or -1. In sweeps, because staying by the last success builds one dense front that stops all others."""
    cdef int v, stage = 0
    while stage < c.stages:
        if not c.sweep[stage].size:
            c.sweep[stage], c.waiting[stage] = c.waiting[stage], c.sweep[stage]
        if not c.sweep[stage].size:
            stage += 1
            continue
        v = pop(&c.sweep[stage])
        if g.nodes[v].live and g.nodes[v].stage == stage + 1:
            g.nodes[v].stage, its_stage[0] = 0, stage
            return v
    return -1


cdef inline int64_t measure(UndoableGraph* g, int edges_a_vertex) noexcept nogil:
    """What an attempt has to lower."""
    return <int64_t>edges_a_vertex * g.n + g.edges
