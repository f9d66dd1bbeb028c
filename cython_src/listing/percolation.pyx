"""Clique percolation: joins the cliques that share k - 1 vertices, without comparing all pairs.

Vertices are ranked by the number of cliques that have them. If two cliques share k - 1 vertices, they
share the rarest of those, the *root*, and k - 2 commoner ones. Few vertices are commoner than a root and
in a clique with it, so each root's cliques are cut down to short sets of bits, most of which are equal.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from base.bitset cimport Word, add, common, copy, size, words_for
from base.watch cimport Watch, tick, watch_until
from listing.branching_set cimport AnyWords, OneWord, TwoWords, Width, words_of

import numpy as np


cdef struct Group:
    # The distinct traces of one root's cliques on the commoner vertices.
    Word* traces
    int* cliques  # one that has each trace
    int count
    Py_ssize_t words


cdef inline int leader_of(int* leaders, int c) noexcept nogil:
    while leaders[c] != c:
        leaders[c] = leaders[leaders[c]]
        c = leaders[c]
    return c


cdef inline void join(int* leaders, int a, int b) noexcept nogil:
    a, b = leader_of(leaders, a), leader_of(leaders, b)
    leaders[max(a, b)] = min(a, b)


cdef inline void swap(Group* group, int i, int j, Py_ssize_t words) noexcept nogil:
    cdef Word* a = group.traces + i * words
    cdef Word* b = group.traces + j * words
    cdef Py_ssize_t w
    group.cliques[i], group.cliques[j] = group.cliques[j], group.cliques[i]
    for w in range(words):
        a[w], b[w] = b[w], a[w]


cdef int connect(Width* width, Group* group, int overlap, int* leaders, Watch* watch) except -1 nogil:
    """Search through traces that share `overlap` vertices. Those reached are stacked behind the rest."""
    cdef Py_ssize_t words = words_of(width, group.words)
    cdef int unreached = group.count, top = group.count, i, clique
    cdef Word* trace = group.traces + group.count * words
    while unreached:
        if top == unreached:
            unreached -= 1
        top -= 1
        copy(trace, group.traces + top * words, words)
        clique = group.cliques[top]
        tick(watch, 1 + unreached * words)
        for i in range(unreached - 1, -1, -1):
            if common(trace, group.traces + i * words, words) >= overlap:
                join(leaders, clique, group.cliques[i])
                unreached -= 1
                swap(group, i, unreached, words)
    return 0


@cython.final
@cython.auto_pickle(False)
cdef class _Percolation:
    cdef const int64_t[::1] starts  # where each clique's size is in `cliques`
    cdef int[::1] cliques  # a batch, in ranks
    cdef int64_t[::1] offsets  # compressed rows of the cliques that have each rank
    cdef int[::1] owners, leaders, place, seen, table, representatives
    cdef Word[::1] traces
    cdef int n
    cdef Watch watch

    def __cinit__(self, batch, starts, const int[::1] ranks, counts):
        self.n, self.starts, self.watch = len(ranks), starts, watch_until(float("inf"))
        self.cliques, self.leaders = batch.copy(), np.arange(len(starts), dtype=np.int32)
        offsets = np.concatenate([[0], np.cumsum(counts)])
        self.offsets, self.owners = offsets, np.empty(offsets[self.n], np.int32)
        self.place, self.seen = np.zeros(self.n, np.int32), np.empty(self.n, np.int32)
        self.table, self.representatives = np.empty(4 * counts[0], np.int32), np.empty(counts[0], np.int32)
        self.traces = np.empty(0, np.uint64)
        cdef int64_t[::1] ends = offsets.copy()
        cdef int* clique
        cdef int c, i
        with nogil:
            for c in range(self.starts.shape[0]):
                clique = &self.cliques[self.starts[c]]
                for i in range(1, clique[0] + 1):
                    clique[i] = ranks[clique[i]]
                    self.owners[ends[clique[i]]] = c
                    ends[clique[i]] += 1
                tick(&self.watch, 4 * clique[0])

    cdef int number_commoner(self, int root) except -1 nogil:
        """Give a place to each commoner vertex of the root's cliques, and list them in `seen`."""
        cdef int count = 0, i, v
        cdef int64_t e
        cdef const int* clique
        for e in range(self.offsets[root], self.offsets[root + 1]):
            clique = &self.cliques[self.starts[self.owners[e]]]
            for i in range(1, clique[0] + 1):
                v = clique[i]
                if (v < root) & (self.place[v] == 0):
                    self.seen[count] = v
                    count += 1
                    self.place[v] = count
            tick(&self.watch, 4 * clique[0])
        return count

    cdef void gather(self, int root, int overlap, Group* group) noexcept nogil:
        """Fill the group, and join cliques with equal traces. Bit 0 stands for the rarer vertices."""
        cdef Py_ssize_t words = group.words, slots = 2, slot, w
        cdef int64_t e
        cdef int i, length
        cdef uint64_t key
        cdef Word* trace
        cdef Word* other
        cdef const int* clique
        while slots < 2 * (self.offsets[root + 1] - self.offsets[root]):
            slots *= 2
        memset(&self.table[0], -1, slots * sizeof(int))
        for e in range(self.offsets[root], self.offsets[root + 1]):
            clique, trace = &self.cliques[self.starts[self.owners[e]]], group.traces + group.count * words
            memset(trace, 0, words * sizeof(Word))
            for i in range(1, clique[0] + 1):
                add(trace, self.place[clique[i]])
            trace[0] &= ~<Word>1
            length, key = size(trace, words), 0
            if length < overlap:
                continue
            for w in range(words):
                key = (key ^ trace[w] ^ trace[w] >> 32) * 0x9E3779B97F4A7C15ULL
            slot = (key >> 32) & (slots - 1)
            while self.table[slot] >= 0:
                other = group.traces + self.table[slot] * words
                if common(trace, other, words) == length == size(other, words):
                    join(&self.leaders[0], self.owners[e], group.cliques[self.table[slot]])
                    break
                slot = (slot + 1) & (slots - 1)
            else:
                self.table[slot], group.cliques[group.count] = group.count, self.owners[e]
                group.count += 1

    cdef int join_at(self, int root, int overlap) except -1 nogil:
        cdef int count = self.number_commoner(root), i
        cdef Py_ssize_t words = words_for(count + 1)
        cdef int64_t room = (self.offsets[root + 1] - self.offsets[root] + 1) * words
        if room > self.traces.shape[0]:
            with gil:
                self.traces = np.empty(2 * room, np.uint64)
        cdef Group group = Group(&self.traces[0], &self.representatives[0], 0, words)
        self.gather(root, overlap, &group)
        for i in range(count):
            self.place[self.seen[i]] = 0
        if words == 1:
            return connect(<OneWord*>NULL, &group, overlap, &self.leaders[0], &self.watch)
        if words == 2:
            return connect(<TwoWords*>NULL, &group, overlap, &self.leaders[0], &self.watch)
        return connect(<AnyWords*>NULL, &group, overlap, &self.leaders[0], &self.watch)


def communities(batch, int k, list labels):
    """The unions of a batch's sets that percolate, as sets of labels, in the order of their first sets.

    Every set has distinct vertices, at least one, in any order. k is at least 2.
    """
    cdef const int[::1] numbers = batch
    starts_array, counts_array = np.empty(len(batch) // 2, np.int64), np.zeros(len(labels), np.int64)
    cdef int64_t[::1] starts = starts_array, counts = counts_array
    cdef int64_t at = 0, e
    cdef int total = 0, root, c, leader
    while at < numbers.shape[0]:
        starts[total] = at
        total += 1
        for e in range(at + 1, at + 1 + numbers[at]):
            counts[numbers[e]] += 1
        at += numbers[at] + 1
    if not total:
        return []
    order = np.argsort(-counts_array, kind="stable")
    ranks = np.empty(len(labels), np.int32)
    ranks[order] = np.arange(len(labels))
    cdef _Percolation search = _Percolation(batch, starts_array[:total], ranks, counts_array[order])
    with nogil:
        for root in range(search.n):
            if search.offsets[root + 1] - search.offsets[root] > 1:
                search.join_at(root, k - 2)
    cdef list members = [[] if search.leaders[c] == c else None for c in range(total)]
    cdef int[::1] last_root = np.full(total, -1, np.int32)
    cdef const Py_ssize_t[::1] vertices = order
    for root in range(search.n):
        for e in range(search.offsets[root], search.offsets[root + 1]):
            leader = leader_of(&search.leaders[0], search.owners[e])
            if last_root[leader] != root:
                last_root[leader] = root
                (<list>members[leader]).append(labels[vertices[root]])
    return [frozenset(nodes) for nodes in members if nodes is not None]
