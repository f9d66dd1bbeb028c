# The subgraph whose rank r is the vertex `vertices[r]`, in two steps, between which its size is known.
#
# `rank` has 1 more than each vertex's rank, or 0 if it has none. It must start as zeros.

from libc.stdint cimport int64_t

from base.watch cimport Watch, tick
from graph.rows cimport Rows, length_of


cdef inline int size_ranked_rows(
    Rows ranked, Rows graph, const int* vertices, int* rank, Watch* watch
) except -1 nogil:
    """Fill `rank`, and the offsets of `ranked`."""
    cdef int r, v, degree
    cdef int64_t e
    for r in range(ranked.n):
        rank[vertices[r]] = r + 1
    for r in range(ranked.n):
        v = vertices[r]
        degree = length_of(&graph, v)
        if ranked.n < graph.n:
            for e in range(graph.offsets[v], graph.offsets[v + 1]):
                degree -= not rank[graph.neighbours[e]]
            tick(watch, length_of(&graph, v))
        ranked.offsets[r + 1] = ranked.offsets[r] + degree
    return 0


cdef inline int fill_ranked_rows(
    Rows ranked, Rows graph, const int* vertices, const int* rank, int* ahead, int64_t* ends, Watch* watch
) except -1 nogil:
    """Rows rise, and the first `ahead[r]` entries of row r are below r. `ends` is scratch, by rank."""
    cdef int r, u, v
    cdef int64_t e
    for r in range(ranked.n):
        ends[r] = ranked.offsets[r]
    # Appending each rank in turn to its neighbours' rows leaves them sorted.
    for r in range(ranked.n):
        v = vertices[r]
        ahead[r] = <int>(ends[r] - ranked.offsets[r])
        for e in range(graph.offsets[v], graph.offsets[v + 1]):
            u = rank[graph.neighbours[e]] - 1
            if u >= 0:
                ranked.neighbours[ends[u]] = r
                ends[u] += 1
        tick(watch, 4 * (1 + <int64_t>length_of(&graph, v)))
    return 0
