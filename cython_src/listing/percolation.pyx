"""Clique percolation: joins the cliques that share k - 1 vertices, without comparing all pairs.

Vertices are ranked by the number of cliques that have them. If two cliques share k - 1 vertices, they
share the rarest of those, the *root*, and k - 2 commoner ones. Few vertices are commoner than a root and
in a clique with it, so each root's cliques are cut down to short sets of bits, most of which are equal.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from base.arena cimport Arena, carve, carve_ints, release_arena
from base.bitset cimport Word, add, common, copy, size, words_for
from base.buffers cimport address
from base.int_list cimport resized
from base.sorting cimport by_falling_count
from base.watch cimport Watch, tick, watch_until
from base.widths cimport AnyWords, OneWord, TwoWords, Width, words_of


cdef struct Group:
    # The distinct traces of one root's cliques. A trace is a clique's vertices commoner than the root.
    Word* traces
    int* cliques  # by trace: one clique that has it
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
    cdef Arena arena
    cdef int n, total  # the numbers of vertices and of cliques
    cdef int* vertices  # by rank
    cdef int* cliques  # the batch, with ranks for its vertices
    cdef int64_t* starts  # where each clique's size is in `cliques`
    cdef int64_t* offsets  # with `owners`, compressed rows of the cliques that have each rank
    cdef int* owners
    cdef int* leaders  # by clique: its parent in a union-find forest
    cdef int* place  # by rank: its bit in the present root's traces, or 0
    cdef int* seen  # the ranks that have a place
    cdef int* table  # a hash table of the present root's traces
    cdef int* representatives  # room for a group's `cliques`
    cdef Word* traces
    cdef int64_t trace_room
    cdef Watch watch

    def __dealloc__(self):
        release_arena(&self.arena)
        free(self.traces)

    cdef int* rank_vertices(self, const int* batch, int64_t length) except NULL nogil:
        """Fill `total`, `vertices` and `offsets`, commonest first. Returns each vertex's rank."""
        cdef int* counts = carve_ints(&self.arena, self.n)
        cdef int* ranks = carve_ints(&self.arena, self.n)
        cdef int64_t e, at = 0
        cdef int rank
        while at < length:
            for e in range(at + 1, at + 1 + batch[at]):
                counts[batch[e]] += 1
            at += batch[at] + 1
            self.total += 1
        self.vertices = by_falling_count(self.n, counts, &self.arena)
        self.offsets = <int64_t*>carve(&self.arena, self.n + 1, sizeof(int64_t))
        for rank in range(self.n):
            ranks[self.vertices[rank]] = rank
            self.offsets[rank + 1] = self.offsets[rank] + counts[self.vertices[rank]]
        return ranks

    cdef int load(self, const int* batch, int64_t length) except -1 nogil:
        cdef const int* ranks = self.rank_vertices(batch, length)
        cdef Arena* arena = &self.arena
        cdef int* filled = carve_ints(arena, self.n)
        cdef int64_t e, at = 0
        cdef int c, rank
        self.cliques, self.owners = carve_ints(arena, length), carve_ints(arena, self.offsets[self.n])
        self.starts, self.leaders = <int64_t*>carve(arena, self.total, 8), carve_ints(arena, self.total)
        self.place, self.seen = carve_ints(arena, self.n), carve_ints(arena, self.n)
        self.table = carve_ints(arena, 4 * self.offsets[1])
        self.representatives = carve_ints(arena, self.offsets[1])
        for c in range(self.total):
            self.starts[c], self.leaders[c], self.cliques[at] = at, c, batch[at]
            for e in range(at + 1, at + 1 + batch[at]):
                rank = self.cliques[e] = ranks[batch[e]]
                self.owners[self.offsets[rank] + filled[rank]] = c
                filled[rank] += 1
            tick(&self.watch, 4 * batch[at])
            at += batch[at] + 1
        return 0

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
        memset(self.table, -1, slots * sizeof(int))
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
                    join(self.leaders, self.owners[e], group.cliques[self.table[slot]])
                    break
                slot = (slot + 1) & (slots - 1)
            else:
                self.table[slot], group.cliques[group.count] = group.count, self.owners[e]
                group.count += 1

    cdef int join_at(self, int root, int overlap) except -1 nogil:
        cdef int count = self.number_commoner(root), i
        cdef Py_ssize_t words = words_for(count + 1)
        cdef int64_t room = (self.offsets[root + 1] - self.offsets[root] + 1) * words
        if room > self.trace_room:
            self.traces = <Word*>resized(self.traces, 2 * room, sizeof(Word))
            self.trace_room = 2 * room
        cdef Group group = Group(self.traces, self.representatives, 0, words)
        self.gather(root, overlap, &group)
        for i in range(count):
            self.place[self.seen[i]] = 0
        if words == 1:
            return connect(<OneWord*>NULL, &group, overlap, self.leaders, &self.watch)
        if words == 2:
            return connect(<TwoWords*>NULL, &group, overlap, self.leaders, &self.watch)
        return connect(<AnyWords*>NULL, &group, overlap, self.leaders, &self.watch)


def communities(batch, int k, list labels):
    """The unions of a batch's sets that percolate, as sets of labels, in the order of their first sets.

    Every set has distinct vertices, at least one, in any order. k is at least 2.
    """
    cdef const int* numbers = <int*>address(batch, sizeof(int))
    cdef int64_t e, length = len(batch)
    cdef int root, c, leader
    if not length:
        return []
    cdef _Percolation search = _Percolation.__new__(_Percolation)
    search.n, search.watch = len(labels), watch_until(INFINITY)
    with nogil:
        search.load(numbers, length)
        for root in range(search.n):
            if search.offsets[root + 1] - search.offsets[root] > 1:
                search.join_at(root, k - 2)
    cdef list members = [[] if search.leaders[c] == c else None for c in range(search.total)]
    cdef int* roots_seen = carve_ints(&search.arena, search.total)  # by leader: 1 more than its last root
    for root in range(search.n):
        for e in range(search.offsets[root], search.offsets[root + 1]):
            leader = leader_of(search.leaders, search.owners[e])
            if roots_seen[leader] <= root:
                roots_seen[leader] = root + 1
                (<list>members[leader]).append(labels[search.vertices[root]])
    return [frozenset(nodes) for nodes in members if nodes is not None]
