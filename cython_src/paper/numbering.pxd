# Numbering, the paper's approximate colouring: sections 3.2, 3.3, 4.2 and 4.3.
#
# A class holds only those words of a row in which R has a vertex, so that a small R is cheap in a
# large graph.

from base.bitset cimport Word, bit, is_empty, lowest
from paper.state cimport Candidate, State, neighbours, spend, threshold


cdef struct Classes:
    Word* members  # C_k is the `width` words from k * width, for k from 1 to maxno
    int maxno
    int* number  # No, by vertex
    Py_ssize_t width
    int* word_at  # the word of a row that each of the `width` slots stands for
    int* slot_of  # by word of a row: its slot, if it has one
    Word* near_p  # the neighbours of p and of q, in slots
    Word* near_q


cdef inline Word* members_of(const Classes* c, int k) noexcept nogil:
    return c.members + k * c.width


cdef inline void start_numbering(Classes* c, const Candidate* R, int count) noexcept nogil:
    cdef int i, w
    c.maxno = 0
    c.width = 0
    for i in range(count):
        w = R[i].vertex >> 6
        if c.slot_of[w] >= c.width or c.word_at[c.slot_of[w]] != w:
            c.slot_of[w] = <int>c.width
            c.word_at[c.width] = w
            c.width += 1


cdef inline void finish_numbering(const Classes* c, Candidate* R, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        R[i].number = c.number[R[i].vertex]


cdef inline void gather(const State* s, const Classes* c, int v, Word* near) noexcept nogil:
    cdef const Word* row = neighbours(s, v)
    cdef Py_ssize_t j
    for j in range(c.width):
        near[j] = row[c.word_at[j]]


cdef inline bint meets(const Classes* c, int k, const Word* near) noexcept nogil:
    cdef const Word* members = members_of(c, k)
    cdef Word seen = 0
    cdef Py_ssize_t j
    for j in range(c.width):
        seen |= members[j] & near[j]
    return seen != 0


cdef inline int only_neighbour(const Classes* c, int k, const Word* near) noexcept nogil:
    """The one vertex of C_k in `near`; -1 if there is none, or more than one."""
    cdef const Word* members = members_of(c, k)
    cdef Word shared
    cdef Py_ssize_t j
    cdef int found = -1
    for j in range(c.width):
        shared = members[j] & near[j]
        if shared:
            if found >= 0 or shared & (shared - 1):
                return -1
            found = 64 * c.word_at[j] + lowest(shared)
    return found


cdef inline void put(Classes* c, int v, int k) noexcept nogil:
    cdef Py_ssize_t j
    while c.maxno < k:
        c.maxno += 1
        for j in range(c.width):
            members_of(c, c.maxno)[j] = 0
    members_of(c, k)[c.slot_of[v >> 6]] |= bit(v)
    c.number[v] = k


cdef inline void move(Classes* c, int v, int k) noexcept nogil:
    members_of(c, c.number[v])[c.slot_of[v >> 6]] &= ~bit(v)
    put(c, v, k)


cdef inline int number_greedily(State* s, Classes* c, int p) except -1 nogil:
    """Give p the least Number that none of its neighbours has, and leave the neighbours in `near_p`."""
    cdef int k = 1
    gather(s, c, p, c.near_p)
    while k <= c.maxno and meets(c, k, c.near_p):
        k += 1
    put(c, p, k)
    spend(s, (k + 1) * c.width)
    return k


cdef inline int count_colours(State* s, Classes* c, const Candidate* R, int count) except -1 nogil:
    """NUMBER (section 3.2), without touching the Numbers in R. Returns maxno."""
    cdef int i
    start_numbering(c, R, count)
    for i in range(count):
        number_greedily(s, c, R[i].vertex)
    return c.maxno


cdef inline int exchange(State* s, Classes* c, int p, bint downwards_too) except -1 nogil:
    """Find a class k1 where p has one neighbour q, and a class k2 where q has none; move both."""
    cdef int no_th = threshold(s), k1, k2, q
    for k1 in range(1, no_th):
        q = only_neighbour(c, k1, c.near_p)
        if q < 0:
            continue
        spend(s, no_th * c.width)
        gather(s, c, q, c.near_q)
        for k2 in range(1 if downwards_too else k1 + 1, no_th + 1):
            if k2 != k1 and not meets(c, k2, c.near_q):
                move(c, q, k2)
                move(c, p, k1)
                if is_empty(members_of(c, c.maxno), c.width):
                    c.maxno -= 1
                return 0
    return 0


cdef inline int re_number(State* s, Classes* c, int p) except -1 nogil:
    """Re-NUMBER (Fig. 1), for the vertex that was numbered last."""
    return exchange(s, c, p, False)


cdef inline int re_number1(State* s, Classes* c, int p) except -1 nogil:
    """Re-NUMBER1 (section 4.2): q may move to a lower class too."""
    return exchange(s, c, p, True)


cdef inline int number_r(State* s, Classes* c, Candidate* R, int count) except -1 nogil:
    """NUMBER-R (Fig. 3)."""
    cdef int i, k
    start_numbering(c, R, count)
    for i in range(count):
        k = number_greedily(s, c, R[i].vertex)
        if k > threshold(s) and k == c.maxno:
            re_number(s, c, R[i].vertex)
    finish_numbering(c, R, count)
    return 0


cdef inline int number_r_plus(State* s, Classes* c, Candidate* R, int count) except -1 nogil:
    """NUMBER-R+ (section 4.2)."""
    cdef int i
    start_numbering(c, R, count)
    for i in range(count):
        if number_greedily(s, c, R[i].vertex) > threshold(s):
            re_number1(s, c, R[i].vertex)
    finish_numbering(c, R, count)
    return 0


cdef inline int number_rl(State* s, Classes* c, Candidate* R, int count) except -1 nogil:
    """NUMBER-RL (Fig. 4). R comes with its parent's Numbers, and keeps those up to No_th."""
    cdef int no_th = threshold(s), i
    start_numbering(c, R, count)
    for i in range(count):
        if R[i].number <= no_th:
            put(c, R[i].vertex, R[i].number)
    for i in range(count):
        if R[i].number > no_th and number_greedily(s, c, R[i].vertex) > no_th:
            re_number1(s, c, R[i].vertex)
    finish_numbering(c, R, count)
    return 0
