# When the budget is used up or the stacks run short, the recursion unwinds and each node saves its
# untried branches. So no input can make it deeper than a thread's stack allows.

from base.bitset cimport Word, list_members, size
from clique.search_state cimport Matrix, SliceState, extend_saved


cdef enum:
    RECORD_HEAD = 5  # the counts that begin a record in `SliceState.saved`


cdef inline void save(
    SliceState* search, const Matrix* matrix, const Word* path, const Word* candidates, const Word* branching,
    int words, int at_first
) noexcept nogil:
    cdef int further = 0 if path == NULL else size(path, words)
    cdef int count = size(candidates, words), left = size(branching, words), i
    cdef int* record
    search.suspended = True
    if not left:
        return
    record = extend_saved(search, RECORD_HEAD + further + count + left)
    if record == NULL:
        return
    record[0], record[1], record[2], record[3], record[4] = search.depth, further, count, left, at_first
    record += RECORD_HEAD
    if further:
        list_members(path, words, record)
    list_members(candidates, words, record + further)
    list_members(branching, words, record + further + count)
    for i in range(further + count + left):
        record[i] = matrix.names[record[i]]


cdef inline void save_node(
    SliceState* search, const Matrix* matrix, const Word* candidates, const Word* branching,
    int words, int at_first
) noexcept nogil:
    save(search, matrix, NULL, candidates, branching, words, at_first)


cdef inline void save_side_node(
    SliceState* search, const Matrix* matrix, const Word* path, const Word* candidates, const Word* branching
) noexcept nogil:
    """Save a side node, which waits in a batch and not in the recursion. `path` extends `search.clique`."""
    save(search, matrix, path, candidates, branching, matrix.words, 0)


cdef inline bint must_suspend(const SliceState* search) noexcept nogil:
    return search.work >= search.budget or search.free >= search.end or search.depth >= search.deepest
