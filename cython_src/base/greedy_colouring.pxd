# The inner loop of greedy colouring on a matrix of bits. Where `words` is a constant, it unrolls.

from base.bitset cimport Word, lowest


cdef inline Word take_from_word(const Word* rows, Py_ssize_t words, Word* free, Py_ssize_t w) noexcept nogil:
    """Return a greedy independent set of word w of `free`, and strike its neighbours from later words."""
    cdef Word x = free[w], members = 0
    cdef const Word* row
    cdef Py_ssize_t later
    rows += 64 * w * words
    while x:
        row = rows + <unsigned int>lowest(x) * words
        members |= x & (0 - x)
        x &= (x - 1) & ~row[w]
        for later in range(w + 1, words):
            free[later] &= ~row[later]
    return members
