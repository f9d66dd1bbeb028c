"""Writes a proof by branching and colouring, for the cliques of a matrix or of a sparse graph.

Two vertices conflict, in the format's terms, where the matrix has no edge.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from base.arena cimport Arena, carve, carve_ints, release_arena
from base.bitset cimport (
    Word, add, copy, discard, fill, highest, intersect, is_empty, list_members, lowest, size, words_for
)
from base.colour_bounds cimport Colouring, Matrix, absorb_groups, colour, reserve_colouring
from base.int_list cimport IntList, resized
from base.widths cimport AnyWords, OneWord, TwoWords, Width, words_of
from certificate.closing cimport absorb_each, list_group_conflicts, put_closing
from certificate.text cimport BOUND, BRANCH, END, LEMMA, Text, move_tail, put, put_two, take_bytes

import numpy as np

from nx_mct.errors import Abandoned, Refuted


cdef enum:
    WORK_BETWEEN_LOOKS = 1 << 21
    MOST_DEPTH = 1000  # of blocks within one another, by the format
    MOST_SHRINKS = 16  # within one another, since nothing else here uses the C stack
    NEGLIGIBLE_SHIFT = 8  # a class that weighs under 2**-8 of the room is left out of conflicts


cdef struct Level:  # a node whose branches are under way
    int64_t room
    double portion  # each branch's fraction of the whole proof
    Py_ssize_t start  # the place of its closing steps in `pending`


class TooHard(Exception):
    """A neighbourhood is left to the other ways of proving."""


@cython.final
cdef class Prover:
    """For matrices of up to `most` vertices. It writes to a `Proof`, and charges that for its work."""

    cdef object proof
    cdef Arena arena
    cdef Colouring colouring  # of the node in hand
    cdef IntList conflicts  # of the node in hand
    cdef Text text  # the steps that the proof has not been given yet
    cdef Text pending  # the closing steps of the nodes whose branches are under way
    cdef Word* stack  # for each of those nodes: its free vertices, and then its branches
    cdef float* keys  # by vertex, for sorting
    cdef int* place  # by vertex: its number in a shrunk matrix
    cdef int levels  # of nesting that the format still allows
    cdef Level path[MOST_DEPTH]  # by the value that `levels` had at the node
    cdef int shrinks  # that are under way
    cdef bint resort  # whether shrinking sorts the vertices
    cdef int64_t next_look  # the colouring's work at which to pause
    cdef bint gives_up  # whether a pause raises TooHard
    cdef double done  # the fraction of the proof that is written
    cdef int branches_to_shrink, branches_to_sort, classes_to_sort, classes_to_reason
    cdef int patience

    def __init__(self, proof, int most):
        tuning = proof.tuning
        self.proof = proof
        self.branches_to_shrink, self.branches_to_sort = tuning.proof_branches_to_shrink
        self.classes_to_sort, self.classes_to_reason = tuning.proof_classes_to_sort
        self.patience = tuning.weighted_patience
        reserve_colouring(&self.colouring, &self.arena, most)
        self.stack = <Word*>carve(&self.arena, 4 * (most + 1) * words_for(most), sizeof(Word))
        self.place = carve_ints(&self.arena, most)
        self.keys = <float*>carve(&self.arena, most, sizeof(float))

    def __dealloc__(self):
        release_arena(&self.arena)
        free(self.text.data)
        free(self.pending.data)
        free(self.conflicts.items)

    cdef int look(self) except -1 with gil:
        """Hand the text and the work to the proof, which raises if it has to stop."""
        work, self.colouring.work = self.colouring.work, 0
        self.proof.write(take_bytes(&self.text))
        self.proof.charge(work, self.done)
        return 0

    cdef int root(self, const Matrix* m, int n, Word* among, int64_t room, double portion) except -1 nogil:
        """Write a block for the vertices 0..n-1. It uses the stack from `among` on."""
        fill(among, n, m.words)
        if m.words == 1:
            return tree(<OneWord*>NULL, self, m, among, room, portion)
        if m.words == 2:
            return tree(<TwoWords*>NULL, self, m, among, room, portion)
        return tree(<AnyWords*>NULL, self, m, among, room, portion)

    cdef void sort(self, const Matrix* m, const Word* members, int* ids, int count) noexcept nogil:
        """Again and again, move the vertex whose conflicts weigh most, with itself, to the end."""
        cdef Word* left = self.colouring.scratch
        cdef float* keys = self.keys
        cdef int i, v, top
        copy(left, members, m.words)
        memset(keys, 0, (ids[count - 1] + 1) * sizeof(float))
        for i in range(count):
            self.spread(m, ids[i], left, <float>m.weights[ids[i]])
        self.colouring.work += <int64_t>count * (20 + 2 * count)
        while count:
            top = count - 1
            for i in range(count - 2, -1, -1):
                top = i if keys[ids[i]] > keys[ids[top]] else top
            v, count = ids[top], count - 1
            for i in range(top, count):
                ids[i] = ids[i + 1]
            ids[count] = v
            discard(left, v)
            self.spread(m, v, left, -<float>m.weights[v])

    cdef inline void spread(self, const Matrix* m, int v, const Word* among, float amount) noexcept nogil:
        """Add the amount to the keys of those `among` that are not adjacent to v, v included."""
        cdef int w
        cdef Word x
        for w in range(m.words):
            x = among[w] & ~m.rows[<int64_t>v * m.words + w]
            while x:
                self.keys[64 * w + lowest(x)] += amount
                x &= x - 1

    cdef int shrink(self, const Matrix* m, Word* members, int64_t room, double portion) except -1 nogil:
        """End the block with a lemma about all that is free, which numbers those vertices afresh."""
        cdef int count = size(members, m.words), words = <int>words_for(count), i, w
        cdef Word x
        cdef Word* rows = <Word*>resized(NULL, <size_t>count * (words + 2), 8)
        cdef Matrix small = Matrix(rows, <int64_t*>rows + <int64_t>count * words, words, m.weighted)
        cdef int* ids = <int*>(small.weights + count)
        try:
            list_members(members, m.words, ids)
            if self.resort:
                self.sort(m, members, ids, count)
            put_two(&self.text, LEMMA, 0)
            put_two(&self.text, room, count)
            for i in range(count):
                self.place[ids[i]], small.weights[i] = i, m.weights[ids[i]]
                put_two(&self.text, ids[i], small.weights[i])
            for i in range(count):
                fill(rows + <int64_t>i * words, count, words)
                for w in range(m.words):
                    x = members[w] & ~m.rows[<int64_t>ids[i] * m.words + w]
                    while x:
                        discard(rows + <int64_t>i * words, self.place[64 * w + lowest(x)])
                        x &= x - 1
            self.colouring.work += <int64_t>count * (20 + count)
            self.levels, self.shrinks = self.levels - 1, self.shrinks + 1
            self.root(&small, count, members + m.words, room, portion)
            self.levels, self.shrinks = self.levels + 1, self.shrinks - 1
        finally:
            free(rows)
        put_two(&self.text, BOUND, 1)
        put(&self.text, 1)
        put_two(&self.text, 0, 1)  # the sum has only the lemma's row, once
        put_two(&self.text, 0, 0)  # no vertex to drop or take
        return put(&self.text, END)

    cdef int start(self, bint resort, bint gives_up) except -1:
        self.text.size = self.pending.size = self.colouring.work = self.shrinks = 0
        self.resort, self.gives_up, self.levels, self.done = resort, gives_up, self.proof.levels, 0
        return 0

    cdef int block(self, const Matrix* m, int n, int64_t room, double portion) except -1 nogil:
        """Write a block for a whole matrix, which is sorted first if `resort` is set."""
        if room < 0:
            with gil:
                raise Refuted
        fill(self.stack, n, m.words)
        colour(<AnyWords*>NULL, m, &self.colouring, self.stack, room)
        if is_empty(self.stack, m.words):
            self.done += portion
            return put(&self.text, END)
        if not self.resort:
            return self.root(m, n, self.stack, room, portion)
        fill(self.stack, n, m.words)
        return self.shrink(m, self.stack, room, portion)

    def prove(self, bits, int64_t[::1] weights, int64_t room, bint resort):
        """Write a block for a matrix of at least one vertex. Unless `resort`, its order is kept."""
        cdef Word[:, ::1] rows = bits[:, : words_for(len(bits))].copy()  # without the words that pad a row
        cdef Matrix m = Matrix(&rows[0, 0], &weights[0], <int>rows.shape[1], np.max(weights) > 1)
        self.start(resort, False)
        self.next_look = min(self.proof.allowance, WORK_BETWEEN_LOOKS)
        with nogil:
            self.block(&m, <int>rows.shape[0], room, 1)
        self.proof.write(take_bytes(&self.text))
        self.proof.add(self.colouring.work)

    def sweep(self, earlier, const int64_t[::1] weights, int64_t room, int last, int most):
        """Write the blocks of the neighbourhoods from vertex `last` down, which `earlier` has as rows.

        It stops at one that has over `most` vertices or takes too much work, and returns that vertex; or -1.
        """
        cdef const int64_t[::1] offsets = earlier.offsets
        cdef const int[::1] rows = earlier.neighbours
        cdef int[::1] place = np.full(weights.shape[0], -1, np.int32)
        cdef Word[::1] matrix = np.empty(most * words_for(most) + 1, np.uint64)
        cdef int64_t[::1] own = np.empty(most + 1, np.int64)
        cdef Matrix m = Matrix(&matrix[0], &own[0], 0, np.max(weights) > 1)
        cdef int64_t e, total, patience = self.proof.tuning.proof_neighbourhood_work
        cdef Py_ssize_t before = 0
        cdef int v = last, i, j, count
        cdef const int* members
        self.start(True, True)
        try:
            with nogil:
                for v in range(last, -1, -1):
                    if self.colouring.work > WORK_BETWEEN_LOOKS:
                        self.done = 1 - <double>v / weights.shape[0]
                        self.look()
                    total, count, before = weights[v], <int>(offsets[v + 1] - offsets[v]), self.text.size
                    for e in range(offsets[v], offsets[v + 1]):
                        total += weights[rows[e]]
                    self.colouring.work += 5 + count
                    if total <= room:
                        continue
                    if count > most or not count:
                        break
                    members, m.words = &rows[offsets[v]], <int>words_for(count)
                    for i in range(count):
                        place[members[i]], own[i] = i, weights[members[i]]
                        fill(m.rows + i * m.words, 0, m.words)
                        for e in range(offsets[members[i]], offsets[members[i] + 1]):
                            j = place[rows[e]]
                            if j >= 0:
                                add(m.rows + i * m.words, j)
                                add(m.rows + j * m.words, i)
                        self.colouring.work += 10 + offsets[members[i] + 1] - offsets[members[i]]
                    for i in range(count):
                        place[members[i]] = -1
                    self.next_look = self.colouring.work + patience
                    self.block(&m, count, room - weights[v], 0)
                else:
                    v = -1
        except TooHard:
            self.text.size = before
        self.look()
        return v


cdef int tree(
    Width* width, Prover prover, const Matrix* m, Word* root, int64_t room, double portion
) except -1 nogil:
    """Write a block. After `root`, the stack has each open node's free vertices and branches."""
    cdef int words = <int>words_of(width, m.words), w, v
    cdef Word* among = root
    cdef Word* rest
    cdef Level* level
    if not opens(width, prover, m, root, room, portion, False):
        return 0
    while True:
        rest, level, w = among + words, &prover.path[prover.levels], words - 1
        while w and not rest[w]:
            w -= 1
        if rest[w]:
            v = 64 * w + highest(rest[w])
            discard(rest, v)
            discard(among, v)
            put_two(&prover.text, BRANCH, v)
            intersect(rest + words, among, m.rows + v * words, words)
            if opens(width, prover, m, rest + words, level.room - m.weights[v], level.portion, True):
                among = rest + words
            continue
        put(&prover.pending, END)
        move_tail(&prover.pending, level.start, &prover.text)
        prover.levels += 1
        if among == root:
            return 0
        among -= 2 * words


cdef bint opens(
    Width* width, Prover prover, const Matrix* m, Word* among, int64_t room, double portion, bint may_shrink
) except -1 nogil:
    """Whether the node stays open, with its branches after `among` and its closing steps in `pending`.

    If it does not, its whole block has been written.
    """
    cdef Colouring* c = &prover.colouring
    cdef int words = <int>words_of(width, m.words), branches, colours
    cdef Word* rest = among + words
    c.work += 40
    if room < 0 or prover.levels < 2 or c.work > prover.next_look:
        with gil:
            pause(prover, room)
    copy(rest, among, words)
    colour(width, m, c, rest, room)
    if is_empty(rest, words):
        prover.done += portion
        put(&prover.text, END)
        return False
    branches = size(rest, words)
    if may_shrink and branches >= prover.branches_to_shrink and prover.shrinks < MOST_SHRINKS and (
        words_for(size(among, words)) < words
        or prover.resort and branches >= prover.branches_to_sort and c.count >= prover.classes_to_sort
    ):
        prover.shrink(m, among, room, portion)
        return False
    prover.conflicts.size, colours = 0, c.count
    if m.weighted:
        absorb_each(width, m, c, &prover.conflicts, rest, room >> NEGLIGIBLE_SHIFT, prover.patience)
    elif colours >= prover.classes_to_reason:
        absorb_groups(width, m, c, rest)
        list_group_conflicts(c, &prover.conflicts, colours)
    else:
        c.count = 0  # no class needs stating, since the rule `end` finds them all again
    branches = size(rest, words)
    prover.done += 0 if branches else portion
    prover.levels -= 1
    prover.path[prover.levels] = Level(room, portion / max(branches, 1), prover.pending.size)
    put_closing(width, m, c, &prover.conflicts, rest, &prover.pending)
    return True


cdef int pause(Prover prover, int64_t room) except -1:
    if room < 0:
        raise Refuted
    if prover.levels < 2 or prover.gives_up:
        raise TooHard if prover.gives_up else Abandoned
    prover.look()
    prover.next_look = min(prover.proof.allowance, WORK_BETWEEN_LOOKS)
    return 0
