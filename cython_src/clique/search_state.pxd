# The state of one slice of search on one thread, and the memory that it works in.

from libc.stdint cimport int64_t
from libc.stdlib cimport realloc
from libc.string cimport memcpy, memset

from base.bitset cimport Word
from base.checked cimport CHECKED, check, poison, unpoison


cdef enum:
    RUBBISH = 0xA5  # a fill byte: as a set it has members in every word, and as an index it is out of range


cdef struct Matrix:
    # An induced subgraph, renamed 0..n-1. Row v is `words` words at rows + v * words, without v.
    Word* rows
    int* names  # each vertex's number in the whole graph
    int64_t* weights  # all 1 in an unweighted search
    int n
    int words


cdef struct Thresholds:  # fields of `Tuning`, which tuning.py explains
    int branches_to_shrink, branches_to_sort, classes_to_sort, classes_to_reason, classes_to_relax
    int inherit_percent, members_to_shrink_at_once, most_shrunk
    int sparse_class, sparse_percent, members_to_count
    int members_to_narrow, own_weight_in_order, percent_sorted_again
    int budget_to_batch, least_batch, branches_to_leave_batch, classes_to_batch, classes_to_tile
    int classes_to_reason_before_batch, branches_to_tile, tiling_percent, tiling_spread, percent_to_batch
    int narrow_patience, wide_patience, weighted_patience, negligible_shift, longest_bound


cdef struct SliceState:
    bint weighted
    bint resort  # stage 1: sort a subproblem again as it is shrunk
    bint inherit  # stage 3: start from the parent's colour classes
    bint nearly_complete  # whether to look for vertices that some optimal clique must have

    int64_t best  # only heavier cliques are of interest
    int* best_clique  # by name; `best_size` is 0 until one is found
    int best_size
    int* clique  # by name: the path from the root to the current node
    int depth
    int deepest  # no new branch starts at this depth, which bounds the recursion

    int64_t branches
    int64_t work  # counted alike by every kernel; a unit is about a nanosecond
    int64_t budget  # no new branch starts once `work` reaches it
    int64_t overtime  # no new batch starts once `work` reaches it
    bint suspended  # set while the recursion unwinds and each node saves what it has left

    char* free  # a stack of memory: a node takes from it, and gives back as it returns
    char* end  # no new branch starts beyond it; `room_for_node` more bytes follow
    char* limit  # the true end of the memory, which only the checked build tests

    # What suspended nodes had left, deepest first. A record is five counts (depth, further clique,
    # candidates, branches left, branches at first or 0 for a side node), then the names of the middle three.
    int* saved
    Py_ssize_t saved_size
    bint out_of_memory

    Thresholds tuning


cdef inline Py_ssize_t room_for_node(Py_ssize_t n) noexcept nogil:
    """The most bytes that a node takes where no matrix has over n vertices: four matrices, and scratch."""
    return 4 * n * (n // 8 + 48) + 320 * n + 32768 + 1250000


cdef inline void* take(SliceState* search, Py_ssize_t size) noexcept nogil:
    """Uninitialised memory from the stack, aligned for any vector.

    To a sanitizer the whole stack is one block. So the checked build poisons all that is not taken, leaves
    a gap after each block, and fills the block with rubbish.
    """
    cdef char* taken = search.free
    search.free += (size + 63) & ~63
    if CHECKED:
        search.free += 64
        check(size >= 0 and search.free <= search.limit)
        unpoison(taken, size)
        memset(taken, RUBBISH, size)
    return taken


cdef inline void give_back(SliceState* search, char* mark) noexcept nogil:
    """Give up all that was taken since `search.free` was `mark`."""
    check(mark <= search.free)
    poison(mark, search.free - mark)
    search.free = mark


cdef inline Matrix take_matrix(SliceState* search, int n, int words) noexcept nogil:
    cdef Matrix matrix
    matrix.rows = <Word*>take(search, <Py_ssize_t>n * words * sizeof(Word))
    matrix.names = <int*>take(search, n * sizeof(int))
    matrix.weights = <int64_t*>take(search, n * sizeof(int64_t))
    matrix.n = n
    matrix.words = words
    return matrix


cdef inline Word* row_of(const Matrix* matrix, int v) noexcept nogil:
    return matrix.rows + <Py_ssize_t>v * matrix.words


cdef inline void record_clique(SliceState* search, int64_t weight) noexcept nogil:
    search.best = weight
    search.best_size = search.depth
    memcpy(search.best_clique, search.clique, search.depth * sizeof(int))


cdef inline int* extend_saved(SliceState* search, Py_ssize_t count) noexcept nogil:
    """Room for `count` more numbers, or NULL."""
    cdef int* grown = <int*>realloc(search.saved, (search.saved_size + count) * sizeof(int))
    if grown == NULL:
        search.out_of_memory = True
        return NULL
    search.saved = grown
    search.saved_size += count
    return grown + search.saved_size - count
