# Tarjan and Yannakakis's maximum cardinality search: next is the vertex with the most visited neighbours.
#
# A graph is chordal just if each vertex's visited neighbours are then a clique. That holds for a vertex
# if it held for those before it, and all those neighbours but the latest were also visited before the
# latest and adjacent to it.

from libc.stdint cimport int64_t

from base.arena cimport Arena, carve_ints
from base.tournament cimport Tournament, enter, open_tournament, winner, withdraw
from base.watch cimport Watch, tick
from graph.rows cimport Rows, length_of


cdef struct Visit:
    const Rows* graph  # with no loops or repeats
    Tournament waiting
    int* earlier  # laid out as the graph's rows: each vertex's visited neighbours, in the order of the visits
    int* counts  # by vertex: how many visited neighbours `earlier` has for it
    int* is_visited
    int* marked_by  # 1 more than the last vertex that had this one among its earlier neighbours


cdef inline int begin_visit(Visit* s, const Rows* graph, Arena* arena) except -1 nogil:
    cdef int v, n = graph.n
    s.graph, s.earlier, s.counts = graph, carve_ints(arena, graph.offsets[n]), carve_ints(arena, n)
    s.is_visited, s.marked_by = carve_ints(arena, n), carve_ints(arena, n)
    open_tournament(&s.waiting, arena, n)
    for v in range(n):
        enter(&s.waiting, v, 0)
    return 0


cdef inline int* earlier_of(Visit* s, int v) noexcept nogil:
    return s.earlier + s.graph.offsets[v]


cdef inline int visit_next(Visit* s, Watch* watch) except -1 nogil:
    """Visit the next vertex, mark its earlier neighbours, and return it."""
    cdef int i, u, v = winner(&s.waiting)
    cdef int64_t e
    withdraw(&s.waiting, v)
    s.is_visited[v] = True
    for i in range(s.counts[v]):
        s.marked_by[earlier_of(s, v)[i]] = v + 1
    for e in range(s.graph.offsets[v], s.graph.offsets[v + 1]):
        u = s.graph.neighbours[e]
        if not s.is_visited[u] and s.counts[u] < length_of(s.graph, u):  # only asymmetric rows overflow
            earlier_of(s, u)[s.counts[u]] = v
            s.counts[u] += 1
            enter(&s.waiting, u, s.counts[u])
    tick(watch, 16 + 16 * <int64_t>length_of(s.graph, v))
    return v


cdef inline int shared_with(Visit* s, int v, int u) noexcept nogil:
    """How many of u and its earlier neighbours are earlier neighbours of v, which was visited last."""
    cdef int i, shared = s.marked_by[u] == v + 1
    for i in range(s.counts[u]):
        shared += s.marked_by[earlier_of(s, u)[i]] == v + 1
    return shared


cdef inline bint closes_a_clique(Visit* s, int v) noexcept nogil:
    return not s.counts[v] or shared_with(s, v, earlier_of(s, v)[s.counts[v] - 1]) == s.counts[v]
