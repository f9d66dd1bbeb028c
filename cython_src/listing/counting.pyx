"""Counts cliques without listing them: Jain and Seshadhri's Pivoter, in each root's neighbourhood.

A node of the search has *held* vertices, which all its cliques have, and *pivots*, which are adjacent to
everything else in it. With no candidates left, it stands for C(pivots, j) cliques of held + j vertices.
The search only tallies such leaves. A step adds 32 at most to a tally, so 64 bits are enough.

Frame d has d + 1 held vertices, and is two sets in a row: its candidates, and the branches left to try.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from base.bitset cimport Word, common, discard, fill, intersect, lowest, popcount, size, words_for
from base.buffers cimport hold, reserve
from base.widths cimport AnyWords, OneWord, TwoWords, Width, words_of
from listing.branching_set cimport next_branch
from listing.neighbourhood cimport Ranked, close_neighbourhood, hold_ranking, open_neighbourhood
from listing.sweep cimport Sweep, begin_sweep, give_up_roots, has_credit, is_finished, take_root

import numpy as np


cdef struct Count:
    Ranked graph
    Sweep sweep
    int max_size
    Py_ssize_t words
    Word* rows
    Word* frames
    int* pivots  # by frame: its number of pivots
    uint64_t* leaves  # the tallies, by the number of held vertices and then of pivots
    Py_ssize_t stride  # the length of a row of `leaves`


cdef inline bint choose_branches(Width* width, Count* s, Word* frame, int depth, int pivots) noexcept nogil:
    """Take out the frame's pivots and set its branches; or tally it, if its vertices and edges tell all."""
    cdef Py_ssize_t words = words_of(width, s.words), w
    cdef Word* branches = frame + words
    cdef int count = size(frame, words), full = 0, most = 0, best = 0, degree, v
    cdef int64_t ends = 0, edges
    cdef Word left, universal
    cdef bint is_better
    if count > 1 and depth + 2 < s.max_size:
        for w in range(words):
            left, universal = frame[w], 0
            while left:
                v = <int>(64 * w) + lowest(left)
                degree = common(s.rows + v * words, frame, words)
                ends += degree
                universal |= left & (0 - left) & (0 - <Word>(degree == count - 1))
                is_better = (degree > most) & (degree < count - 1)
                best = v if is_better else best
                most = degree if is_better else most
                left &= left - 1
            branches[w] = frame[w] & ~universal
            full += popcount(universal)
        s.sweep.watch.credit -= 2 * count * words
    s.sweep.watch.credit -= 16
    edges = (ends - <int64_t>full * (2 * count - full - 1)) >> 1
    pivots += full
    cdef uint64_t* leaves = s.leaves + (depth + 1) * s.stride + pivots
    if edges < 3 or most - full < 2 or depth + 3 >= s.max_size:  # there is no triangle, or none is wanted
        leaves[0] += 1
        leaves[s.stride] += count - full
        leaves[2 * s.stride] += edges
        return False
    discard(branches, best)
    for w in range(words):
        frame[w] = branches[w]
        branches[w] &= ~s.rows[best * words + w]
    s.pivots[depth] = pivots
    return True


cdef void descend(Width* width, Count* s) noexcept nogil:
    """Go on with the root's search until it or the slice ends."""
    cdef Py_ssize_t words = words_of(width, s.words)
    cdef int depth = s.sweep.depth, v, pivots
    cdef Word* frame
    while depth >= 0 and has_credit(&s.sweep):
        frame, pivots = s.frames + 2 * words * depth, s.pivots[depth]
        v = next_branch(frame + words, words)
        if v < 0:  # only the neighbours of the chosen pivot are left
            pivots += 1
        else:
            discard(frame, v)
            discard(frame + words, v)
            intersect(frame + 2 * words, frame, s.rows + v * words, words)
            frame += 2 * words
            depth += 1
        if not choose_branches(width, s, frame, depth, pivots):
            depth -= 1
    s.sweep.depth = depth


cdef int enter_root(Count* s) except -1 nogil:
    cdef int root = s.sweep.root, count = s.graph.ahead[root]
    s.words = words_for(count)
    if count > 1 and s.max_size > 2:
        open_neighbourhood(&s.graph, root, s.rows, s.words, &s.sweep.watch)
        close_neighbourhood(&s.graph, root)
    fill(s.frames, count, s.words)
    if choose_branches(<AnyWords*>NULL, s, s.frames, 0, 0):
        s.sweep.depth = 0
    return 0


@cython.final
@cython.auto_pickle(False)
cdef class Counter:
    """Tallies in `leaves` the cliques of all its roots. The counts are right only up to `max_size`."""

    cdef Count search
    cdef list memory
    cdef int count
    cdef readonly object leaves

    def __cinit__(self, ranking, int max_size):
        cdef Count* s = &self.search
        cdef list memory = []
        cdef int64_t most = hold_ranking(&s.graph, memory, ranking)
        self.memory, self.count = memory, len(ranking.vertices)
        self.leaves = np.zeros((min(most, max_size) + 4, most + 1), np.uint64)
        s.leaves, s.stride = <uint64_t*>hold(memory, self.leaves, sizeof(uint64_t)), most + 1
        s.max_size = max_size
        s.rows = <Word*>reserve(memory, most * words_for(most), sizeof(Word))
        s.frames = <Word*>reserve(memory, 2 * (most + 1) * words_for(most), sizeof(Word))
        s.pivots = <int*>reserve(memory, most + 1, sizeof(int))
        self.begin(range(0))

    def begin(self, roots):
        begin_sweep(&self.search.sweep, roots, self.count)

    def give_up_roots(self):
        return give_up_roots(&self.search.sweep)

    @property
    def is_finished(self):
        return is_finished(&self.search.sweep)

    def advance(self, int64_t budget):
        """Returns the work done."""
        cdef Count* s = &self.search
        cdef int64_t credit = s.sweep.watch.credit
        s.sweep.last_credit = credit - budget
        with nogil:
            while has_credit(&s.sweep) and not is_finished(&s.sweep):
                if s.sweep.depth < 0:
                    take_root(&s.sweep)
                    enter_root(s)
                elif s.words == 1:
                    descend(<OneWord*>NULL, s)
                elif s.words == 2:
                    descend(<TwoWords*>NULL, s)
                else:
                    descend(<AnyWords*>NULL, s)
        return credit - s.sweep.watch.credit
