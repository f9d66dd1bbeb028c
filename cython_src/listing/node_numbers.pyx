"""The size of the largest clique through each vertex, by branch and bound.

A root's neighbourhood is searched once for its largest clique, and then once for each member that
is in no known clique that large. Every clique found raises the record of all its vertices.
"""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from base.arena cimport Arena, carve, carve_ints, release_arena
from base.bitset cimport Word, copy, discard, fill, intersect, is_empty, lowest, words_for
from base.buffers cimport hold
from base.colour_bounds cimport Colouring, Matrix, reserve_colouring
from base.watch cimport Watch, tick, watch_until
from base.widths cimport AnyWords, OneWord, TwoWords, Width, words_of
from listing.branching_set cimport next_branch, strike_branches
from listing.neighbourhood cimport (
    Ranked, close_neighbourhood, hold_ranking, is_dominated, open_neighbourhood, row_of
)

import numpy as np

from nx_mct._native.ranking import ranked


cdef struct RecordSearch:
    Ranked graph
    int* records  # by rank: the size of its largest known clique, or INT_MAX if it is not wanted
    Py_ssize_t words
    Word* rows
    Word* frames  # for each size of the clique: its candidates, and then its branches
    int* clique
    Colouring colouring
    Watch watch


cdef inline void record(RecordSearch* s, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        s.records[s.clique[i]] = max(s.records[s.clique[i]], count)


cdef inline void extend_greedily(Width* width, RecordSearch* s, int count) noexcept nogil:
    cdef Py_ssize_t words = words_of(width, s.words), w
    cdef const int* members = row_of(&s.graph, s.clique[0])
    cdef Word* left = s.colouring.scratch
    cdef int v
    copy(left, s.frames, words)
    for w in range(words):
        while left[w]:
            v = <int>(64 * w) + lowest(left[w])
            s.clique[count] = members[v]
            count += 1
            intersect(left, left, s.rows + v * words, words)
    record(s, count)


cdef inline int choose_branches(Width* width, RecordSearch* s, Word* frame, int need) except -1 nogil:
    cdef Py_ssize_t words = words_of(width, s.words)
    cdef Matrix m = Matrix(s.rows, NULL, <int>words, False)
    copy(frame + words, frame, words)
    return tick(&s.watch, 8 + strike_branches(width, m, &s.colouring, frame + words, need))


cdef int improve(Width* width, RecordSearch* s, int start, int ceiling) except -1 nogil:
    """Raise the record of the last of clique[:start] as far as the first frame's candidates allow."""
    cdef Py_ssize_t words = words_of(width, s.words)
    cdef const int* members = row_of(&s.graph, s.clique[0])
    cdef const int* best = s.records + s.clique[start - 1]
    cdef int count = start, v
    cdef Word* frame
    cdef Word* child
    extend_greedily(width, s, start)
    choose_branches(width, s, s.frames, best[0] + 1 - count)
    while count >= start and best[0] < ceiling:
        frame = s.frames + (count - start) * 2 * words
        v = next_branch(frame + words, words)
        if v < 0:
            count -= 1
            continue
        child = frame + 2 * words
        intersect(child, frame, s.rows + v * words, words)
        discard(frame, v)
        discard(frame + words, v)
        s.clique[count] = members[v]
        if is_empty(child, words):
            record(s, count + 1)
        else:
            count += 1
            choose_branches(width, s, child, best[0] + 1 - count)
    return 0


cdef int search_neighbourhood(Width* width, RecordSearch* s, int root) except -1 nogil:
    cdef const int* members = row_of(&s.graph, root)
    cdef int count = s.graph.ahead[root], ceiling = count + 1, i
    s.clique[0] = root
    if s.records[root] < ceiling:
        fill(s.frames, count, s.words)
        improve(width, s, 1, ceiling)
        ceiling = s.records[root]
    for i in range(count):
        if s.records[members[i]] < ceiling:
            s.clique[1] = members[i]
            copy(s.frames, s.rows + i * s.words, s.words)
            improve(width, s, 2, ceiling)
    return 0


cdef int search_root(RecordSearch* s, int root) except -1 nogil:
    cdef const int* members = row_of(&s.graph, root)
    cdef int count = s.graph.ahead[root], least = s.records[root], i
    for i in range(count):
        least = min(least, s.records[members[i]])
    tick(&s.watch, 8 + count)
    if least > count or count > 64 and is_dominated(&s.graph, root, &s.watch):
        return 0
    s.words = words_for(count)
    open_neighbourhood(&s.graph, root, s.rows, s.words, &s.watch)
    close_neighbourhood(&s.graph, root)
    if s.words == 1:
        return search_neighbourhood(<OneWord*>NULL, s, root)
    if s.words == 2:
        return search_neighbourhood(<TwoWords*>NULL, s, root)
    return search_neighbourhood(<AnyWords*>NULL, s, root)


def clique_numbers(adjacency, wanted=None):
    """For each of the `wanted` vertices (all, by default), the size of the largest clique that has it."""
    cdef RecordSearch s
    cdef Arena arena = Arena(NULL, 0, NULL)
    cdef list memory = []
    ranking = ranked(adjacency, 0)
    vertices = ranking.vertices
    cdef int n = len(vertices), root
    cdef int64_t most = hold_ranking(&s.graph, memory, ranking)
    wanted = slice(None) if wanted is None else wanted
    numbers = np.full(n, INT_MAX, np.int32)
    numbers[wanted] = 1
    records = numbers[vertices]
    s.records = <int*>hold(memory, records, sizeof(int))
    s.watch = watch_until(INFINITY)
    try:
        s.rows = <Word*>carve(&arena, most * words_for(most), sizeof(Word))
        s.frames = <Word*>carve(&arena, 2 * (most + 1) * words_for(most), sizeof(Word))
        s.clique = carve_ints(&arena, most + 1)
        reserve_colouring(&s.colouring, &arena, most)
        with nogil:
            for root in range(n):
                search_root(&s, root)
    finally:
        release_arena(&arena)
    numbers[vertices] = records
    return numbers[wanted]
