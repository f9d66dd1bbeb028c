# The branches of a node, for the searches that keep them as a set.

from libc.stdint cimport int64_t

from base.bitset cimport Word, fill, highest, size
from base.colour_bounds cimport Colouring, Matrix, colour, re_number_all
from base.widths cimport Width, words_of


cdef enum:
    MOST_WORK = 1 << 23  # of one bound, so that Ctrl-C is soon seen even with thousands of candidates
    WORK_PER_STEP = 2  # listing counts steps, where the colouring counts work


cdef inline int next_branch(const Word* branches, Py_ssize_t words) noexcept nogil:
    """The highest branch, which has the fewest neighbours as a rule; -1 if there is none."""
    while words:
        words -= 1
        if branches[words]:
            return <int>(64 * words) + highest(branches[words])
    return -1


cdef inline int64_t strike_branches(
    Width* width, Matrix m, Colouring* c, Word* branches, int64_t need
) noexcept nogil:
    """Strike out candidates that together hold no clique that weighs `need`. Returns the steps taken."""
    cdef Py_ssize_t words = words_of(width, m.words)
    if not m.weighted and size(branches, words) < need:
        fill(branches, 0, words)
        return words
    c.work, c.work_limit = 0, MOST_WORK
    colour(width, &m, c, branches, need - 1)
    if not m.weighted:
        re_number_all(width, &m, c, branches, True)
    return c.work // WORK_PER_STEP
