# Building the matrix of a neighbourhood from compressed rows.
#
# Few entries of a row are in the neighbourhood. So rows are filtered a run at a time, with no jump to
# mispredict, and the runs that have a member are read again afterwards.

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from base.bitset cimport Word, add, first_bits, lowest, prefetch
from clique.search_state cimport Matrix, SliceState, give_back, row_of, take


cdef enum:
    RUN = 16  # entries that are read at once, so as many spare ones must follow the last row
    ROWS_AHEAD = 3  # how far ahead rows are prefetched, to hide the wait for memory
    MOST_HITS = 512


cdef struct Rows:
    # An edge need be in only one of its two rows.
    const int64_t* offsets
    const int* neighbours
    int* place  # scratch, by name: the vertex's number in the new matrix
    uint8_t* marks  # scratch, by name: 1 for a vertex of the new matrix; all 0 between uses


cdef struct Hit:
    const int* run
    int row
    unsigned int marked  # a bit for each entry of the run


cdef inline unsigned int marked_of_eight(const int* names, const uint8_t* marks) noexcept nogil:
    cdef unsigned int marked = 0
    cdef int i
    for i in range(7, -1, -1):
        marked = 2 * marked + marks[names[i]]
    return marked


cdef inline void add_edges(Matrix target, const int* place, const Hit* hit, const Hit* stop) noexcept nogil:
    cdef Word marked
    cdef int v
    while hit != stop:
        marked = hit.marked
        while marked:
            v = place[hit.run[lowest(marked)]]
            marked &= marked - 1
            add(row_of(&target, hit.row), v)
            add(row_of(&target, v), hit.row)
        hit += 1


cdef inline void fill_from_rows(SliceState* search, Matrix* target, Rows rows) noexcept nogil:
    """Set the edges among `target.names`."""
    cdef char* mark = search.free
    cdef Hit* hits = <Hit*>take(search, MOST_HITS * sizeof(Hit))
    cdef Hit* end = hits
    cdef const int* names = target.names
    cdef int i, n = target.n
    cdef unsigned int marked
    cdef const int* at
    cdef const int* stop
    cdef const int* ahead
    memset(target.rows, 0, <Py_ssize_t>n * target.words * sizeof(Word))
    for i in range(n):
        prefetch(rows.offsets + names[i])
        rows.place[names[i]] = i
        rows.marks[names[i]] = 1
    for i in range(n):
        ahead = rows.neighbours + rows.offsets[names[min(i + ROWS_AHEAD, n - 1)]]
        at, stop = rows.neighbours + rows.offsets[names[i]], rows.neighbours + rows.offsets[names[i] + 1]
        search.work += 30 + (stop - at) * 2 // 3
        prefetch(ahead)
        prefetch(ahead + RUN)
        while at < stop:
            prefetch(ahead + 2 * RUN)
            marked = marked_of_eight(at, rows.marks) | marked_of_eight(at + 8, rows.marks) << 8
            if stop - at < RUN:
                marked &= <unsigned int>first_bits(stop - at)
            end[0] = Hit(at, i, marked)
            end += marked != 0
            at, ahead = at + RUN, ahead + RUN
            if end == hits + <int>MOST_HITS:
                add_edges(target[0], rows.place, hits, end)
                end = hits
    add_edges(target[0], rows.place, hits, end)
    for i in range(n):
        rows.marks[names[i]] = 0
    give_back(search, mark)
