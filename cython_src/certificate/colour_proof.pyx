"""Writes a proof by branching and colouring, for a matrix of conflicts or a sparse graph's cliques."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from base.bitset cimport (
    Word, add, bit, copy, discard, fill, highest, is_empty, list_members, lowest, size, words_for
)
from base.buffers cimport reserve
from certificate.closing cimport (
    Closing, Matrix, Three, Width, absorb_each, absorb_groups, colour, put_closing, width
)
from certificate.text cimport BOUND, BRANCH, END, LEMMA, Text, move_tail, put, put_two, take_bytes
from base.int_list cimport resized

import numpy as np

from nx_mct.errors import Abandoned, Refuted


cdef enum:
    WORK_BETWEEN_LOOKS = 1 << 21
    MOST_DEPTH = 1000  # by the format
    MOST_SHRINKS = 16  # within one another, since they alone use the C stack


cdef struct Level:  # a node whose branches are under way
    int64_t room
    double share  # of each branch
    Py_ssize_t start  # of its steps in `pending`


class TooHard(Exception):
    """A neighbourhood is left to the other ways of proving."""


def matrix_of(adjacency, bint inverted, order=None):
    """The graph, or its complement, as rows of bits. Its vertex i is `order[i]`, if that is given."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int[::1] place = (np.arange(adjacency.n) if order is None else np.argsort(order)).astype(np.int32)
    cdef Word[:, ::1] rows = np.zeros((adjacency.n, words_for(adjacency.n)), np.uint64)
    cdef int64_t v, e
    with nogil:
        for v in range(rows.shape[0]):
            if inverted:
                fill(&rows[place[v], 0], rows.shape[0], rows.shape[1])
                discard(&rows[place[v], 0], place[v])
            for e in range(offsets[v], offsets[v + 1]):
                rows[place[v], place[neighbours[e]] >> 6] ^= bit(place[neighbours[e]])
    return rows.base


@cython.final
cdef class Prover:
    """For matrices of up to `most` vertices. It writes to a `Proof`, and charges that for its work."""

    cdef object proof
    cdef list owned
    cdef Closing closing
    cdef Text text
    cdef Text pending  # the closing steps of the nodes whose branches are under way
    cdef Word* stack  # two sets for each of them
    cdef float* keys
    cdef int* place
    cdef int levels  # of nesting that the format still allows
    cdef Level path[MOST_DEPTH]  # by `levels`
    cdef int shrinks
    cdef bint resort
    cdef int64_t next_look
    cdef bint gives_up  # at the next look, with nothing written
    cdef double done
    cdef int branches_to_shrink, branches_to_sort, classes_to_sort, classes_to_reason, negligible_shift

    def __init__(self, proof, int most):
        cdef Closing* c = &self.closing
        cdef int64_t words = words_for(most), n = most + 1
        tuning = proof.tuning
        self.proof, self.owned, c.patience = proof, [], tuning.weighted_patience
        self.branches_to_shrink, self.branches_to_sort = tuning.proof_branches_to_shrink
        self.classes_to_sort, self.classes_to_reason = tuning.proof_classes_to_sort
        self.negligible_shift = tuning.proof_negligible_shift
        c.classes = <Word*>reserve(self.owned, 2 * n * words, sizeof(Word))
        c.removed = <Word*>reserve(self.owned, n * words, sizeof(Word))
        c.sets = <Word*>reserve(self.owned, 3 * words, sizeof(Word))
        c.shares = <int64_t*>reserve(self.owned, 2 * n, sizeof(int64_t))
        c.is_stated = <unsigned char*>reserve(self.owned, 2 * n, 1)
        c.residual = <int64_t*>reserve(self.owned, n, sizeof(int64_t))
        c.open = <int*>reserve(self.owned, n, sizeof(int))
        c.listed = <int*>reserve(self.owned, n, sizeof(int))
        c.waiting = <int*>reserve(self.owned, n, sizeof(int))
        c.units = <int*>reserve(self.owned, n, sizeof(int))
        self.stack = <Word*>reserve(self.owned, 4 * n * words, sizeof(Word))
        self.place = <int*>reserve(self.owned, n, sizeof(int))
        self.keys = <float*>reserve(self.owned, n, sizeof(float))

    def __dealloc__(self):
        free(self.text.data)
        free(self.pending.data)
        free(self.closing.conflicts.items)

    cdef int look(self) except -1 with gil:
        work, self.closing.work = self.closing.work, 0
        self.proof.write(take_bytes(&self.text))
        self.proof.charge(work, self.done)
        return 0

    cdef int root(self, const Matrix* m, int n, Word* among, int64_t room, double share) except -1 nogil:
        """A block for the vertices 0..n-1. It uses the stack from `among` on."""
        fill(among, n, m.words)
        if m.words == 1:
            return tree(<char*>NULL, self, m, among, room, share)
        if m.words == 2:
            return tree(<short*>NULL, self, m, among, room, share)
        if m.words == 3:
            return tree(<Three*>NULL, self, m, among, room, share)
        if m.words == 4:
            return tree(<int*>NULL, self, m, among, room, share)
        return tree(<int64_t*>NULL, self, m, among, room, share)

    cdef void sort(self, const Matrix* m, const Word* members, int* ids, int count) noexcept nogil:
        """Again and again, move the vertex whose conflicts weigh most to the end."""
        cdef Word* left = self.closing.sets
        cdef float* keys = self.keys
        cdef int i, v, top
        copy(left, members, m.words)
        memset(keys, 0, (ids[count - 1] + 1) * sizeof(float))
        for i in range(count):
            keys[ids[i]] += m.weights[ids[i]] * m.weighted  # so that a heavy vertex goes last
            self.spread(m, ids[i], left, <float>m.weights[ids[i]])
        self.closing.work += <int64_t>count * (20 + 2 * count)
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
        cdef int w
        cdef Word x
        for w in range(m.words):
            x = m.rows[<int64_t>v * m.words + w] & among[w]
            while x:
                self.keys[64 * w + lowest(x)] += amount
                x &= x - 1

    cdef int shrink(self, const Matrix* m, Word* members, int64_t room, double share) except -1 nogil:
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
            memset(rows, 0, <size_t>count * words * 8)
            for i in range(count):
                for w in range(m.words):
                    x = m.rows[<int64_t>ids[i] * m.words + w] & members[w]
                    while x:
                        add(rows + <int64_t>i * words, self.place[64 * w + lowest(x)])
                        x &= x - 1
            self.closing.work += <int64_t>count * (20 + count)
            self.levels, self.shrinks = self.levels - 1, self.shrinks + 1
            self.root(&small, count, members + m.words, room, share)
            self.levels, self.shrinks = self.levels + 1, self.shrinks - 1
        finally:
            free(rows)
        put_two(&self.text, BOUND, 1)
        put(&self.text, 1)
        put_two(&self.text, 0, 1)  # the lemma, once
        put_two(&self.text, 0, 0)  # no vertex to drop or take
        return put(&self.text, END)

    cdef int start(self, bint resort, bint gives_up) except -1:
        self.text.size = self.pending.size = self.closing.work = self.shrinks = 0
        self.resort, self.gives_up, self.levels, self.done = resort, gives_up, self.proof.levels, 0
        return 0

    cdef int block(self, const Matrix* m, int n, int64_t room, double share) except -1 nogil:
        """For a matrix in any order, if it is to be sorted."""
        if room < 0:
            with gil:
                raise Refuted
        fill(self.stack, n, m.words)
        colour(<int64_t*>NULL, m, &self.closing, self.stack, room)
        if is_empty(self.stack, m.words):
            self.done += share
            return put(&self.text, END)
        if not self.resort:
            return self.root(m, n, self.stack, room, share)
        fill(self.stack, n, m.words)
        return self.shrink(m, self.stack, room, share)

    def prove(self, Word[:, ::1] rows, int64_t[::1] weights, int64_t room, bint resort):
        """Write a block for a matrix of at least one vertex. Unless `resort`, its order is kept."""
        cdef Matrix m = Matrix(&rows[0, 0], &weights[0], <int>rows.shape[1], np.max(weights) > 1)
        self.start(resort, False)
        self.next_look = min(self.proof.allowance, WORK_BETWEEN_LOOKS)
        with nogil:
            self.block(&m, <int>rows.shape[0], room, 1)
        self.proof.write(take_bytes(&self.text))
        self.proof.add(self.closing.work)

    def sorted(self, Word[:, ::1] rows, int64_t[::1] weights):
        """The order that `prove` would give the matrix."""
        cdef Matrix m = Matrix(&rows[0, 0], &weights[0], <int>rows.shape[1], np.max(weights) > 1)
        cdef int[::1] order = np.arange(rows.shape[0], dtype=np.int32)
        fill(self.stack, rows.shape[0], m.words)
        self.sort(&m, self.stack, &order[0], <int>rows.shape[0])
        return order.base

    def colour_bound(self, Word[:, ::1] rows, int64_t[::1] weights):
        cdef Matrix m = Matrix(&rows[0, 0], &weights[0], <int>rows.shape[1], np.max(weights) > 1)
        fill(self.stack, rows.shape[0], m.words)
        colour(<int64_t*>NULL, &m, &self.closing, self.stack, <int64_t>1 << 62)
        return sum([self.closing.shares[k] for k in range(self.closing.count)])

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
                    if self.closing.work > WORK_BETWEEN_LOOKS:
                        self.done = 1 - <double>v / weights.shape[0]
                        self.look()
                    total, count, before = weights[v], <int>(offsets[v + 1] - offsets[v]), self.text.size
                    for e in range(offsets[v], offsets[v + 1]):
                        total += weights[rows[e]]
                    self.closing.work += 5 + count
                    if total <= room:
                        continue
                    if count > most or not count:
                        break
                    members, m.words = &rows[offsets[v]], <int>words_for(count)
                    for i in range(count):
                        place[members[i]], own[i] = i, weights[members[i]]
                        fill(m.rows + i * m.words, count, m.words)
                        discard(m.rows + i * m.words, i)
                        for e in range(offsets[members[i]], offsets[members[i] + 1]):
                            j = place[rows[e]]
                            if j >= 0:
                                discard(m.rows + i * m.words, j)
                                discard(m.rows + j * m.words, i)
                        self.closing.work += 10 + offsets[members[i] + 1] - offsets[members[i]]
                    for i in range(count):
                        place[members[i]] = -1
                    self.next_look = self.closing.work + patience
                    self.block(&m, count, room - weights[v], 0)
                else:
                    v = -1
        except TooHard:
            self.text.size = before
        self.look()
        return v


cdef int tree(
    Width* tag, Prover prover, const Matrix* m, Word* root, int64_t room, double share
) except -1 nogil:
    """Write a block. After `root`, the stack has each open node's free vertices and branches."""
    cdef int words = width(tag, m), w, v
    cdef Word* among = root
    cdef Word* rest
    cdef Level* level
    if not opens(tag, prover, m, root, room, share, False):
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
            subtract_row(tag, m, among, v, rest + words)
            if opens(tag, prover, m, rest + words, level.room - m.weights[v], level.share, True):
                among = rest + words
            continue
        put(&prover.pending, END)
        move_tail(&prover.pending, level.start, &prover.text)
        prover.levels += 1
        if among == root:
            return 0
        among -= 2 * words


cdef bint opens(
    Width* tag, Prover prover, const Matrix* m, Word* among, int64_t room, double share, bint may_shrink
) except -1 nogil:
    """Write a node's whole block; or else put its branches after `among`, and its other steps aside."""
    cdef Closing* c = &prover.closing
    cdef int words = width(tag, m), branches
    cdef Word* rest = among + words
    c.work += 40
    if room < 0 or prover.levels < 2 or c.work > prover.next_look:
        with gil:
            pause(prover, room)
    copy(rest, among, words)
    colour(tag, m, c, rest, room)
    if is_empty(rest, words):
        prover.done += share
        put(&prover.text, END)
        return False
    branches = size(rest, words)
    if may_shrink and branches >= prover.branches_to_shrink and prover.shrinks < MOST_SHRINKS and (
        words_for(size(among, words)) < words
        or prover.resort and branches >= prover.branches_to_sort and c.count >= prover.classes_to_sort
    ):
        prover.shrink(m, among, room, share)
        return False
    if m.weighted:
        absorb_each(tag, m, c, rest, room >> prover.negligible_shift)
    elif c.count >= prover.classes_to_reason:
        absorb_groups(tag, m, c, rest)
    branches = size(rest, words)
    prover.done += 0 if branches else share
    prover.levels -= 1
    prover.path[prover.levels] = Level(room, share / max(branches, 1), prover.pending.size)
    put_closing(tag, m, c, rest, &prover.pending)
    return True


cdef inline void subtract_row(Width* tag, const Matrix* m, Word* some, int v, Word* left) noexcept nogil:
    cdef int w
    for w in range(width(tag, m)):
        left[w] = some[w] & ~m.rows[v * width(tag, m) + w]


cdef int pause(Prover prover, int64_t room) except -1:
    if room < 0:
        raise Refuted
    if prover.levels < 2 or prover.gives_up:
        raise TooHard if prover.gives_up else Abandoned
    prover.look()
    prover.next_look = min(prover.proof.allowance, WORK_BETWEEN_LOOKS)
    return 0
