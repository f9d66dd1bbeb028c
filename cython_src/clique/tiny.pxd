# A tiny graph skips the transforms and `prepare.py`. It gets only a matrix and a greedy clique, from here.

from libc.stdint cimport int64_t

from base.bitset cimport Word, add, bit_in_word, common, fill, intersect, list_members, size
from clique.narrow cimport padded_words
from clique.search_state cimport Matrix, SliceState, record_clique, row_of


cdef enum:
    TINY_VERTICES = 256
    TINY_WORDS = 4


cdef inline int64_t load_tiny(
    SliceState* search, Matrix* matrix, int n, const Word* rows, bint complement, const int64_t* weights,
    Word* members, double nearly_complete
) noexcept nogil:
    """Fill the matrix and `members`, without the vertices of weight <= 0. Returns the unit of its weights."""
    cdef int v, w, words = padded_words(n), count = 0, ends = 0
    cdef int64_t weight, first = 0
    cdef Word flip = -<Word>complement
    matrix.n, matrix.words, search.weighted = n, words, False
    fill(members, 0, words)
    for v in range(n):
        matrix.weights[v] = weight = 1 if weights == NULL else max(weights[v], 0)
        if weight:
            add(members, v)
            first = first or weight
            search.weighted |= weight != first
            count += 1
    for v in range(n):
        for w in range(words):
            row_of(matrix, v)[w] = (rows[v * words + w] ^ flip) & members[w] & ~bit_in_word(v, w)
        if not matrix.weights[v]:
            fill(row_of(matrix, v), 0, words)
        if not search.weighted:
            matrix.weights[v] = 1
        ends += size(row_of(matrix, v), words)
    search.nearly_complete = ends > nearly_complete * count * (count - 1)
    return 1 if search.weighted or not first else first


cdef inline void dive(SliceState* search, const Matrix* matrix, int v) noexcept nogil:
    """Grow a clique from v, by the candidate of the most weight times degree, and record it if it is best."""
    cdef Word candidates[TINY_WORDS]
    cdef int listed[TINY_VERTICES]
    cdef int i, u, count = 1, words = matrix.words
    cdef int64_t weight = 0
    cdef double score, top
    fill(candidates, matrix.n, words)
    while count:
        search.clique[search.depth] = v
        search.depth += 1
        weight += matrix.weights[v]
        intersect(candidates, candidates, row_of(matrix, v), words)
        count, top = list_members(candidates, words, listed), 0
        for i in range(count):
            u = listed[i]
            score = <double>matrix.weights[u] * (1 + common(candidates, row_of(matrix, u), words))
            v, top = u if score > top else v, max(score, top)
    if weight > search.best:
        record_clique(search, weight)
    search.depth = 0
