# What the paper's procedures share. The section and figure numbers in this folder are those of
# Tomita, Matsuzaki, Nagao, Ito and Wakatsuki (2017).
#
# The rows of the adjacency matrix and the colour classes are bitsets. R is a list, because its
# order matters. A procedure that returns -1 has raised; `best` and `bound` are valid even then.

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t

from base.bitset cimport Word
from base.watch cimport STEPS_BETWEEN_LOOKS, Watch, look


cdef struct Candidate:
    int vertex
    int number  # No[vertex], from 1; 0 once the vertex is removed from R


cdef struct State:
    int n
    Py_ssize_t words  # the length of a row
    Word* matrix
    int* names  # the caller's name for each row

    int* clique  # Q
    int size
    int* best_clique  # Qmax, in the caller's names
    int best
    int bound  # proven: no clique is larger
    int enough  # a clique of this size ends the search

    int64_t branches
    double done  # the fraction of the root's vertices that have had their branch
    Watch watch
    PyObject* pause  # called with the steps done, every few milliseconds


cdef inline Word* neighbours(const State* s, int v) noexcept nogil:
    return s.matrix + v * s.words


cdef inline int threshold(const State* s) noexcept nogil:
    """No_th: a vertex whose Number is at most this needs no branch."""
    return s.best - s.size


cdef inline void offer(State* s, const int* clique, int size) noexcept nogil:
    """Make `clique` Qmax if it is larger."""
    cdef int i
    if size > s.best:
        for i in range(size):
            s.best_clique[i] = s.names[clique[i]]
        s.best = size


cdef inline int take_pause(State* s) except -1 with gil:
    cdef int64_t steps = STEPS_BETWEEN_LOOKS - s.watch.credit
    look(&s.watch)
    (<object>s.pause)(steps)
    return 0


cdef inline int spend(State* s, int64_t steps) except -1 nogil:
    s.watch.credit -= steps
    return take_pause(s) if s.watch.credit < 0 else 0
