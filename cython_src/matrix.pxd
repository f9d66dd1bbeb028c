# Building the matrix of an induced subgraph, in any order of its vertices.

from libc.stdint cimport int64_t
from libc.string cimport memset

from bitset cimport Word, add, words_for
from lanes cimport transpose
from narrow cimport padded_words
from search_state cimport Matrix, Search, row_of, take, take_matrix


cdef inline void gather(Search* search, const Matrix* source, const int* ids, Matrix* target) noexcept nogil:
    """Make `target` the subgraph whose vertex i is the source's `ids[i]`.

    The matrix is symmetric, so its columns can be picked as the rows of a transposed copy.
    """
    cdef char* mark = search.free
    cdef int i, w, block, height, words = 0, n = target.n, stride = target.words
    cdef const Word* picked[64]
    cdef Word* column
    for i in range(n):
        target.names[i] = source.names[ids[i]]
        target.weights[i] = source.weights[ids[i]]
        words = max(words, (ids[i] >> 6) + 1)
    cdef Word* columns = <Word*>take(search, 64 * words * sizeof(Word))
    for block in range(stride):
        height = max(0, min(64, n - 64 * block))
        if height < 64:
            memset(columns, 0, 64 * words * sizeof(Word))
        for i in range(height):
            picked[i] = row_of(source, ids[64 * block + i])
        for w in range(words if height else 0):
            for i in range(height):
                columns[64 * w + i] = picked[i][w]
            transpose(columns + 64 * w)
        column = target.rows + block
        for i in range(n):
            column[<Py_ssize_t>i * stride] = columns[ids[i]]
    search.work += 100 * words * words_for(n) + n * stride
    search.free = mark


cdef inline Matrix submatrix(Search* search, const Matrix* source, const int* ids, int n) noexcept nogil:
    cdef Matrix target = take_matrix(search, n, padded_words(n))
    gather(search, source, ids, &target)
    return target


cdef inline int64_t fill_from_rows(
    Matrix* target, const int64_t* offsets, const int* neighbours, int* place
) noexcept nogil:
    """Set the edges among `target.names` from compressed rows, and return the number of entries read.

    An edge need be in only one of its two rows. `place` is scratch by name, all 0 before and after.
    """
    cdef int i, j
    cdef int64_t e, steps = 0
    memset(target.rows, 0, <Py_ssize_t>target.n * target.words * sizeof(Word))
    for i in range(target.n):
        place[target.names[i]] = i + 1
    for i in range(target.n):
        for e in range(offsets[target.names[i]], offsets[target.names[i] + 1]):
            j = place[neighbours[e]] - 1
            if j >= 0:
                add(row_of(target, i), j)
                add(row_of(target, j), i)
        steps += offsets[target.names[i] + 1] - offsets[target.names[i]]
    for i in range(target.n):
        place[target.names[i]] = 0
    return steps
