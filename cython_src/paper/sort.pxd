# EXTENDED INITIAL SORT-NUMBER (section 3.4) and the reconstruction of the matrix (section 3.5).

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memmove, memset

from base.bitset cimport Word, add, common, discard, fill, has, intersect, list_members
from paper.numbering cimport Classes, count_colours, finish_numbering
from paper.state cimport Candidate, State, neighbours, offer, spend


cdef struct Sorter:
    Word* remaining
    int* degree  # by vertex, among the remaining
    int64_t* degree_sum  # by vertex: the sum of its remaining neighbours' degrees
    Word* stale  # the vertices whose degree_sum is out of date
    Word* near
    int* listed
    Candidate* unsorted


cdef inline int list_remaining_neighbours(State* s, Sorter* t, int v) except -1 nogil:
    spend(s, s.words + t.degree[v])
    intersect(t.near, neighbours(s, v), t.remaining, s.words)
    return list_members(t.near, s.words, t.listed)


cdef inline int64_t degree_sum(State* s, Sorter* t, int v) except -1 nogil:
    cdef int i
    cdef int64_t total = 0
    if has(t.stale, v):
        for i in range(list_remaining_neighbours(s, t, v)):
            total += t.degree[t.listed[i]]
        t.degree_sum[v] = total
        discard(t.stale, v)
    return t.degree_sum[v]


cdef inline int peel(State* s, Sorter* t, int p, int ties) except -1 nogil:
    """Take p, one of `ties` vertices of the least degree, out of the remaining graph."""
    cdef int count = list_remaining_neighbours(s, t, p), i
    cdef Py_ssize_t w
    discard(t.remaining, p)
    for i in range(count):
        t.degree[t.listed[i]] -= 1
    if count >= ties:
        fill(t.stale, s.n, s.words)
        return 0
    # In a sparse graph many vertices tie, and few are within two steps of p.
    for i in range(count):
        add(t.stale, t.listed[i])
        for w in range(s.words):
            t.stale[w] |= neighbours(s, t.listed[i])[w]
    return spend(s, count * s.words)


cdef inline int sort_until_regular(State* s, Sorter* t, Candidate* R, int count) except -1 nogil:
    """Move a vertex of least degree to the last free place until the rest is regular. Returns its size."""
    cdef int i, v, least, ties, chosen
    cdef Candidate last
    fill(t.remaining, 0, s.words)
    fill(t.stale, s.n, s.words)
    for i in range(count):
        add(t.remaining, R[i].vertex)
    for i in range(count):
        t.degree[R[i].vertex] = common(neighbours(s, R[i].vertex), t.remaining, s.words)
        spend(s, s.words)
    while True:
        least, ties, chosen = count, 0, 0
        for i in range(count):
            if t.degree[R[i].vertex] < least:
                least, ties, chosen = t.degree[R[i].vertex], 0, i
            ties += t.degree[R[i].vertex] == least
        if ties == count:
            return count
        for i in range(chosen + 1, count):
            v = R[i].vertex
            if t.degree[v] == least and degree_sum(s, t, v) < degree_sum(s, t, R[chosen].vertex):
                chosen = i
        last = R[chosen]
        count -= 1
        memmove(R + chosen, R + chosen + 1, (count - chosen) * sizeof(Candidate))
        R[count] = last
        peel(s, t, last.vertex, ties)
        spend(s, 2 * count)


cdef inline void sort_by_number(Sorter* t, Candidate* R, int count, int maxno) noexcept nogil:
    cdef int* place = t.listed
    cdef int i
    memset(place, 0, (maxno + 1) * sizeof(int))
    for i in range(count):
        place[R[i].number] += 1
    for i in range(maxno):
        place[i + 1] += place[i]
    memcpy(t.unsorted, R, count * sizeof(Candidate))
    for i in range(count):
        R[place[t.unsorted[i].number - 1]] = t.unsorted[i]
        place[t.unsorted[i].number - 1] += 1


cdef inline int extended_initial_sort_number(
    State* s, Classes* c, Sorter* t, Candidate* R, int count, int max_degree
) except -1 nogil:
    """Sort R, which is not empty, so that no clique in R[:i + 1] is larger than R[i].number."""
    cdef int regular = sort_until_regular(s, t, R, count), i
    count_colours(s, c, R, regular)
    finish_numbering(c, R, regular)
    sort_by_number(t, R, regular, c.maxno)
    if t.degree[R[0].vertex] == regular - 1:
        for i in range(regular):
            s.clique[s.size + i] = R[i].vertex
        offer(s, s.clique, s.size + regular)
    for i in range(regular, count):
        R[i].number = min(R[i - 1].number, max_degree) + 1
    return 0


cdef inline int construct_matrix(
    State* s, const int64_t* offsets, const int* ends, Candidate* V, int* new_name
) except -1 nogil:
    """Rename the vertices of V to 0..n-1, in its order, and fill the matrix under those names."""
    cdef int v
    cdef int64_t e
    for v in range(s.n):
        s.names[v] = V[v].vertex
        new_name[V[v].vertex] = v
        V[v].vertex = v
    for v in range(s.n):
        fill(neighbours(s, v), 0, s.words)
        for e in range(offsets[s.names[v]], offsets[s.names[v] + 1]):
            add(neighbours(s, v), new_name[ends[e]])
        spend(s, 4 * s.words + offsets[s.names[v] + 1] - offsets[s.names[v]])
    return 0
