# Two plain sorts of vertices. graph/row_sort.pxd has a quicker one for a row of neighbours.

from libc.stdint cimport int64_t
from libc.stdlib cimport qsort

from base.arena cimport Arena, carve_ints


cdef inline int compare_vertices(const void* a, const void* b) noexcept nogil:
    return (<const int*>a)[0] - (<const int*>b)[0]


cdef inline void sort_vertices(int* vertices, int64_t count) noexcept nogil:
    qsort(vertices, count, sizeof(int), compare_vertices)


cdef inline int* by_falling_count(int n, const int* counts, Arena* arena) except NULL nogil:
    """The vertices 0..n-1, highest count first. Ties stay in rising order."""
    cdef int v, count, highest = 0
    for v in range(n):
        highest = max(highest, counts[v])
    cdef int* higher = carve_ints(arena, <int64_t>highest + 1)  # by count: how many vertices have more
    cdef int* order = carve_ints(arena, n)
    for v in range(n):
        if counts[v]:
            higher[counts[v] - 1] += 1
    for count in reversed(range(highest)):
        higher[count] += higher[count + 1]
    for v in range(n):
        order[higher[counts[v]]] = v
        higher[counts[v]] += 1
    return order
