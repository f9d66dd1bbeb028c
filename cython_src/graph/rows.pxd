# Compressed rows in an arena, for code that goes from a user's graph to its result with no Python between.

from libc.stdint cimport int64_t

from base.arena cimport Arena, carve, carve_ints
from base.buffers cimport address


cdef struct Rows:
    int n
    int64_t* offsets
    int* neighbours


cdef inline int open_rows(Rows* rows, Arena* arena, int n, int64_t entries) except -1 nogil:
    rows.n, rows.offsets = n, <int64_t*>carve(arena, n + 1, sizeof(int64_t))
    rows.neighbours = carve_ints(arena, entries)
    return 0


cdef inline Rows rows_of(adjacency) except *:
    """A view of the `Adjacency`, which is valid while that lives."""
    cdef int64_t* offsets = <int64_t*>address(adjacency.offsets, sizeof(int64_t))
    return Rows(adjacency.n, offsets, <int*>address(adjacency.neighbours, sizeof(int)))


cdef inline int length_of(const Rows* rows, int v) noexcept nogil:
    return <int>(rows.offsets[v + 1] - rows.offsets[v])


cdef inline int simple_rows(Rows* rows, Arena* arena, int n, const int* ends, int64_t edges) except -1 nogil:
    """The graph with these pairs of `ends`, as an `Adjacency` has it: rising, with no loops or repeats."""
    cdef int64_t* starts = <int64_t*>carve(arena, n + 2, sizeof(int64_t))
    cdef int* unsorted = carve_ints(arena, 2 * edges)
    cdef int* lengths = carve_ints(arena, n)
    cdef int64_t e, count = 0
    cdef int u, v
    open_rows(rows, arena, n, 2 * edges)
    for e in range(2 * edges):
        starts[ends[e] + 2] += 1
    for v in range(n):
        starts[v + 2] += starts[v + 1]
    for e in range(2 * edges):
        unsorted[starts[ends[e] + 1]] = ends[e ^ 1]
        starts[ends[e] + 1] += 1
    # Each vertex in turn writes itself into its neighbours' rows, which sorts them.
    for v in range(n):
        for e in range(starts[v], starts[v + 1]):
            u = unsorted[e]
            rows.neighbours[starts[u] + lengths[u]] = v
            lengths[u] += 1
    for v in range(n):
        u = -1
        for e in range(starts[v], starts[v + 1]):
            rows.neighbours[count] = rows.neighbours[e]
            count += (rows.neighbours[e] != u) & (rows.neighbours[e] != v)
            u = rows.neighbours[e]
        rows.offsets[v + 1] = count
    return 0


cdef inline int simplified(Rows* rows, Arena* arena, Rows given, bint is_symmetric) except -1 nogil:
    """`simple_rows` of the `given` rows. If `is_symmetric`, an edge is read from its earlier end alone."""
    cdef int* ends = carve_ints(arena, 2 * given.offsets[given.n])
    cdef int64_t e, edges = 0
    cdef int v
    for v in range(given.n):
        for e in range(given.offsets[v], given.offsets[v + 1]):
            ends[2 * edges], ends[2 * edges + 1] = v, given.neighbours[e]
            edges += given.neighbours[e] > v or not is_symmetric
    return simple_rows(rows, arena, given.n, ends, edges)


cdef inline int complement_rows(Rows* rows, Arena* arena, Rows simple) except -1 nogil:
    cdef int u, v, n = simple.n
    cdef int* seen_by = carve_ints(arena, n)
    cdef int64_t e, count = 0
    open_rows(rows, arena, n, <int64_t>n * (n - 1) - simple.offsets[n] + 1)
    for v in range(n):
        seen_by[v] = v + 1
        for e in range(simple.offsets[v], simple.offsets[v + 1]):
            seen_by[simple.neighbours[e]] = v + 1
        for u in range(n):
            rows.neighbours[count] = u
            count += seen_by[u] != v + 1
        rows.offsets[v + 1] = count
    return 0
