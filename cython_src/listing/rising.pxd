# Lists every clique, by rising size and then in lexicographic order.
#
# A depth-first pass for each size keeps the memory linear in the graph, where a queue would hold all
# the cliques of one size. Level d of the stack is the rising list of vertices that can follow
# clique[:d]; level 0 has only the vertices that began a clique in the last pass.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from base.arena cimport Arena, carve, carve_ints
from base.watch cimport Watch, tick, watch_until
from graph.rows cimport Rows


cdef enum Progress:
    FAILED = -1
    EXHAUSTED
    FOUND
    SEARCHING


cdef struct Level:
    const int* next
    const int* end
    int* room  # where the next deeper level may write its list


cdef struct Rising:
    Rows graph
    int* roots
    Py_ssize_t fruitful  # how many roots have begun a clique in this pass
    Level* levels
    int* clique  # has `size` vertices whenever `advance` returns FOUND
    int size, largest, depth
    Watch watch


cdef inline const int* first_from(const int* start, const int* end, int v) noexcept nogil:
    """The first entry that is at least v."""
    cdef const int* middle
    while start < end:
        middle = start + (end - start) // 2
        if middle[0] < v:
            start = middle + 1
        else:
            end = middle
    return start


cdef inline int* merge(
    const int* a, const int* a_end, const int* b, const int* b_end, int* both
) noexcept nogil:
    """Write the intersection of two rising lists and return its end. A hub's long list is only probed."""
    cdef int x, y
    if a_end - a > b_end - b:
        a, a_end, b, b_end = b, b_end, a, a_end
    cdef bint lopsided = (b_end - b) // 16 > a_end - a
    while a < a_end and b < b_end:
        if lopsided:
            b = first_from(b, b_end - 1, a[0])
        x, y = a[0], b[0]
        both[0] = x
        both += x == y
        a += x <= y
        b += y <= x
    return both


cdef inline int begin_rising(Rising* s, Rows graph, int smallest, int largest, Arena* arena) except -1 nogil:
    """Start before the first clique. `smallest` must not exceed `largest`."""
    cdef int v, n = graph.n
    s.graph, s.roots, s.clique = graph, carve_ints(arena, n), carve_ints(arena, n)
    for v in range(n):
        s.roots[v] = v
    s.levels = <Level*>carve(arena, n + 2, sizeof(Level))
    # Each level lists edges of another vertex, so all of them fit in the room of the edges.
    s.levels[0] = Level(s.roots, s.roots + n, carve_ints(arena, graph.offsets[n] // 2 + 1))
    s.size, s.largest, s.fruitful, s.depth, s.watch = max(smallest, 1), largest, 0, 0, watch_until(INFINITY)
    return 0


cdef inline Progress advance(Rising* s, int64_t moves) except FAILED nogil:
    """Move towards the next clique."""
    cdef Level* level
    cdef const int* start
    cdef const int* end
    cdef int* written
    cdef int v
    while moves:
        moves -= 1
        level = s.levels + s.depth
        if s.depth == 0 and level.next == level.end:
            if s.fruitful == 0 or s.size >= s.largest:
                return EXHAUSTED
            level.next, level.end = s.roots, s.roots + s.fruitful
            s.fruitful = 0
            s.size += 1
        if s.depth and level.end - level.next < s.size - s.depth:
            s.depth -= 1
            continue
        v = s.clique[s.depth] = level.next[0]
        level.next += 1
        if s.depth + 1 == s.size:
            if s.fruitful == 0 or s.roots[s.fruitful - 1] != s.clique[0]:
                s.roots[s.fruitful] = s.clique[0]
                s.fruitful += 1
            return FOUND
        end = s.graph.neighbours + s.graph.offsets[v + 1]
        start = first_from(s.graph.neighbours + s.graph.offsets[v], end, v)
        if s.depth == 0:
            level[1] = Level(start, end, level.room)
        else:
            written = merge(level.next, level.end, start, end, level.room)
            level[1] = Level(level.room, written, written)
        s.depth += 1
        tick(&s.watch, 16 + 4 * (end - start))
    return SEARCHING
