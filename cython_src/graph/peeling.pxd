# The degeneracy order and the core numbers of a graph, in time linear in n + m.

from libc.stdint cimport int64_t

from base.arena cimport Arena, carve_ints
from base.bitset cimport prefetch
from base.watch cimport Watch, tick
from graph.rows cimport Rows


cdef inline int peel(Rows graph, int* order, int* degree, Arena* arena, Watch* watch) except -1 nogil:
    """Write the vertices as they are peeled, and leave each one's core number in `degree`."""
    cdef const int64_t* offsets = graph.offsets
    cdef const int* neighbours = graph.neighbours
    cdef int n = graph.n, i, u, v, level, first
    cdef int* place = carve_ints(arena, n)
    cdef int* start = carve_ints(arena, n + 2)  # where each degree's bucket begins in `order`
    cdef int64_t e, last = offsets[n] - 1
    for v in range(n):
        degree[v] = <int>(offsets[v + 1] - offsets[v])
        start[degree[v] + 2] += 1
    for i in range(n):
        start[i + 2] += start[i + 1]
    for v in range(n):
        place[v] = start[degree[v] + 1]
        order[place[v]] = v
        start[degree[v] + 1] += 1
    for i in range(n):
        v = order[i]
        level = degree[v]
        if i + 8 < n and last >= 0:
            prefetch(&offsets[order[i + 8]])
            prefetch(&neighbours[min(offsets[order[i + 4]], last)])
        for e in range(offsets[v], offsets[v + 1]):
            u = neighbours[e]
            if degree[u] > level:
                first = start[degree[u]]
                order[place[u]] = order[first]
                place[order[first]] = place[u]
                order[first] = u
                place[u] = first
                start[degree[u]] += 1
                degree[u] -= 1
        tick(watch, 1 + offsets[v + 1] - offsets[v])
    return 0
