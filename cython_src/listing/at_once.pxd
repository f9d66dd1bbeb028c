# A whole listing in one go, into one batch, if a budget of work allows. It runs the same searches
# as the lazy listings.

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memmove, memset

from base.arena cimport Arena, carve, carve_ints
from base.int_list cimport IntList, make_room
from base.watch cimport Watch, watch_until
from graph.peeling cimport peel
from graph.rows cimport Rows, open_rows
from listing.enumeration cimport Enumeration, reserve_frames, run_slice
from listing.neighbourhood cimport Ranked
from listing.ranked_rows cimport fill_ranked_rows, size_ranked_rows
from listing.rising cimport EXHAUSTED, FOUND, Progress, Rising, advance, begin_rising
from listing.sweep cimport Sweep, has_credit, is_finished


cdef enum Kind:
    ALL
    MAXIMAL
    EVERY_LARGEST
    ONE_LARGEST

cdef enum:
    WORK_PER_MEMBER = 8  # for each vertex of a listed clique, so that the budget also limits the batch
    MOVES_PER_STEP = 8  # of the search for all cliques, between two looks at the budget
    WORK_PER_STEP = 40  # charged for those moves


cdef struct Wanted:
    Kind kind
    int smallest, largest  # the sizes of the cliques, each at least 1


cdef inline bint collect(IntList* batch, Rows graph, Wanted wanted, int64_t budget, Arena* arena) except -1:
    """Put the wanted cliques into the batch. False if the budget ran out."""
    if wanted.smallest > wanted.largest:
        return True
    if wanted.kind == ALL:
        return collect_all(batch, graph, wanted, budget, arena)
    return collect_maximal(batch, graph, wanted, budget, arena)


cdef inline bint collect_all(
    IntList* batch, Rows graph, Wanted wanted, int64_t budget, Arena* arena
) except -1:
    cdef Rising s
    cdef Progress progress
    begin_rising(&s, graph, wanted.smallest, wanted.largest, arena)
    while budget > 0:
        progress = advance(&s, MOVES_PER_STEP)
        budget -= WORK_PER_STEP
        if progress == EXHAUSTED:
            return True
        if progress == FOUND:
            make_room(batch, s.size + 1)
            batch.items[batch.size] = s.size
            memcpy(batch.items + batch.size + 1, s.clique, s.size * sizeof(int))
            batch.size += s.size + 1
    return False


cdef inline int rank_by_cores(Enumeration* s, Rows graph, int least_core, Arena* arena) except -1:
    """Rank the `least_core`-core, with the last vertex peeled first. Returns the number of ranks."""
    cdef Watch watch = watch_until(INFINITY)
    cdef int count = 0, n = graph.n
    cdef int* order = carve_ints(arena, n)
    cdef int* cores = carve_ints(arena, n)
    cdef int* vertices = carve_ints(arena, n)
    cdef int* rank = carve_ints(arena, n)
    cdef int* ahead = carve_ints(arena, n)
    cdef int64_t* ends = <int64_t*>carve(arena, n, sizeof(int64_t))
    cdef Rows rows
    peel(graph, order, cores, arena, &watch)
    while count < n and cores[order[n - 1 - count]] >= least_core:
        vertices[count] = order[n - 1 - count]
        count += 1
    open_rows(&rows, arena, count, graph.offsets[n] + 1)
    size_ranked_rows(rows, graph, vertices, rank, &watch)
    fill_ranked_rows(rows, graph, vertices, rank, ahead, ends, &watch)
    s.graph = Ranked(rows.offsets, rows.neighbours, ahead, carve_ints(arena, n), carve_ints(arena, n + 1))
    s.vertices = vertices
    return count


cdef inline bint collect_maximal(
    IntList* batch, Rows graph, Wanted wanted, int64_t budget, Arena* arena
) except -1:
    """Each slice ends at a clique. For the largest, the densest roots go first, to raise the floor early."""
    cdef Enumeration s
    memset(&s, 0, sizeof(s))
    cdef int size, count = rank_by_cores(&s, graph, wanted.smallest - 1, arena)
    cdef int most = reserve_frames(&s, arena, count)
    s.sweep = Sweep(0, count, 1, 0, -1, Watch(INFINITY, INT64_MAX), INT64_MAX - budget)
    if wanted.kind == MAXIMAL:
        s.sweep.next, s.sweep.stop, s.sweep.step = count - 1, -1, -1
    s.floor, s.room = wanted.smallest, 1
    while not is_finished(&s.sweep) and s.floor <= most + 1:
        if not has_credit(&s.sweep):
            return False
        make_room(batch, 16 * (most + 2))
        s.batch, s.filled = batch.items + batch.size, 0
        run_slice(&s)
        size = s.batch[0] if s.filled else 0
        s.sweep.watch.credit -= WORK_PER_MEMBER * size
        if not s.floor <= size <= wanted.largest:
            continue
        if wanted.kind != MAXIMAL:
            s.floor = size + (wanted.kind == ONE_LARGEST)
            if size > batch.items[0]:
                memmove(batch.items, s.batch, s.filled * sizeof(int))
                batch.size = 0
        batch.size += s.filled
    return True


cdef inline int compare_sets(const void* first, const void* second) noexcept nogil:
    """The lexicographic order of two sets of a batch, neither a proper subset of the other."""
    cdef const int* a = (<const int**>first)[0]
    cdef const int* b = (<const int**>second)[0]
    cdef int i = 1
    while i < a[0] and a[i] == b[i]:
        i += 1
    return a[i] - b[i]


cdef inline int in_lexicographic_order(IntList* batch, Arena* arena) except -1:
    """Sort a batch of maximal sets."""
    if not batch.size:
        return 0
    cdef int* unsorted = carve_ints(arena, batch.size)
    cdef const int** sets = <const int**>carve(arena, batch.size // 2, sizeof(int*))
    cdef Py_ssize_t i, at = 0, count = 0
    memcpy(unsorted, batch.items, batch.size * sizeof(int))
    while at < batch.size:
        sets[count] = unsorted + at
        at += unsorted[at] + 1
        count += 1
    qsort(sets, count, sizeof(int*), compare_sets)
    at = 0
    for i in range(count):
        memcpy(batch.items + at, sets[i], (sets[i][0] + 1) * sizeof(int))
        at += sets[i][0] + 1
    return 0
