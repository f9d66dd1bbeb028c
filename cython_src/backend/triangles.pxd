# Counts the triangles at each vertex. Each edge points to its end of higher degree, so hubs cost little.

from libc.stdint cimport int64_t

from base.arena cimport Arena, carve
from base.watch cimport Watch, tick
from graph.rows cimport Rows, length_of, open_rows


cdef inline int64_t* count_triangles(const Rows* graph, Arena* arena, Watch* watch) except NULL nogil:
    cdef int64_t* counts = <int64_t*>carve(arena, graph.n, sizeof(int64_t))
    cdef unsigned char* is_above = <unsigned char*>carve(arena, graph.n, 1)
    cdef int64_t e, f, shared, size = 0
    cdef int u, v, w
    cdef Rows up
    open_rows(&up, arena, graph.n, graph.offsets[graph.n])
    for v in range(graph.n):
        for e in range(graph.offsets[v], graph.offsets[v + 1]):
            u = up.neighbours[size] = graph.neighbours[e]
            size += length_of(graph, u) + (u > v) > length_of(graph, v)
        up.offsets[v + 1] = size
    for v in range(graph.n):
        for e in range(up.offsets[v], up.offsets[v + 1]):
            is_above[up.neighbours[e]] = True
        for e in range(up.offsets[v], up.offsets[v + 1]):
            u, shared = up.neighbours[e], 0
            for f in range(up.offsets[u], up.offsets[u + 1]):
                w = up.neighbours[f]
                counts[w] += is_above[w]
                shared += is_above[w]
            counts[u] += shared
            counts[v] += shared
            tick(watch, 8 + length_of(&up, u))
        for e in range(up.offsets[v], up.offsets[v + 1]):
            is_above[up.neighbours[e]] = False
    return counts
