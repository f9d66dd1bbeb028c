# The C structure that python-igraph hands to extensions in a capsule.

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_IsValid
from libc.stdint cimport int64_t


cdef struct Vector:
    const int64_t* begin
    const int64_t* capacity_end
    const int64_t* end


# How a graph begins in igraph's C library, from 0.10 to 1.x, where its integers have 64 bits.
cdef struct GraphHead:
    int64_t vertex_count
    unsigned char directed
    Vector sources
    Vector targets


cdef inline const GraphHead* head_in(capsule) except? NULL:
    """The capsule's graph, or NULL if it is not one. Valid while the graph lives and no Python code runs."""
    if sizeof(void*) != 8 or not PyCapsule_IsValid(capsule, NULL):
        return NULL
    cdef const GraphHead* head = <const GraphHead*>PyCapsule_GetPointer(capsule, NULL)
    return head if holds(&head.sources, edges_of(head)) and holds(&head.targets, edges_of(head)) else NULL


cdef inline int64_t edges_of(const GraphHead* head) noexcept:
    return head.sources.end - head.sources.begin


cdef inline bint holds(const Vector* vector, int64_t count) noexcept:
    return vector.begin != NULL and vector.begin + count == vector.end and vector.end <= vector.capacity_end


cdef inline void copy_ends(const GraphHead* head, int* ends) noexcept:
    cdef int64_t i
    for i in range(edges_of(head)):
        ends[2 * i], ends[2 * i + 1] = <int>head.sources.begin[i], <int>head.targets.begin[i]
