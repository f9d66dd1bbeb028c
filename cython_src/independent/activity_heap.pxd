# The variables of a SAT solver, those of recent conflicts first (VSIDS).

from libc.stdlib cimport free

from base.int_list cimport resized


cdef struct ActivityHeap:
    double* activity  # by variable
    int* place  # by variable: its index in `heap`, or -1
    int* heap
    int size
    int variables
    double bump  # what a conflict adds to an activity; it grows, so older conflicts count for less


cdef inline int reserve_heap(ActivityHeap* h, int capacity) except -1 nogil:
    h.activity = <double*>resized(h.activity, capacity, sizeof(double))
    h.place = <int*>resized(h.place, capacity, sizeof(int))
    h.heap = <int*>resized(h.heap, capacity, sizeof(int))
    return 0


cdef inline void release_heap(ActivityHeap* h) noexcept nogil:
    free(h.activity)
    free(h.place)
    free(h.heap)


cdef inline void sift_up(ActivityHeap* h, int v, int at) noexcept nogil:
    while at and h.activity[h.heap[(at - 1) >> 1]] < h.activity[v]:
        h.heap[at] = h.heap[(at - 1) >> 1]
        h.place[h.heap[at]] = at
        at = (at - 1) >> 1
    h.heap[at], h.place[v] = v, at


cdef inline void insert(ActivityHeap* h, int v) noexcept nogil:
    if h.place[v] < 0:
        h.size += 1
        sift_up(h, v, h.size - 1)


cdef inline void add_variable(ActivityHeap* h) noexcept nogil:
    h.activity[h.variables], h.place[h.variables] = 0, -1
    insert(h, h.variables)
    h.variables += 1


cdef inline int pop_most_active(ActivityHeap* h) noexcept nogil:
    cdef int top = h.heap[0], at = 0, child = 1
    h.size -= 1
    cdef int last = h.heap[h.size]
    while child < h.size:
        child += child + 1 < h.size and h.activity[h.heap[child + 1]] > h.activity[h.heap[child]]
        if h.activity[h.heap[child]] <= h.activity[last]:
            break
        h.heap[at] = h.heap[child]
        h.place[h.heap[at]] = at
        at, child = child, 2 * child + 1
    h.heap[at], h.place[last] = last, at
    h.place[top] = -1
    return top


cdef inline void activate(ActivityHeap* h, int v) noexcept nogil:
    h.activity[v] += h.bump
    if h.place[v] >= 0:
        sift_up(h, v, h.place[v])


cdef inline void decay(ActivityHeap* h) noexcept nogil:
    cdef int v
    h.bump /= 0.95
    if h.bump > 1e100:
        h.bump /= 1e100
        for v in range(h.variables):
            h.activity[v] /= 1e100
