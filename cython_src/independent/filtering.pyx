"""The search of a constraint solver, for a conflict graph that is partitioned into cliques, its *classes*.

An independent set has at most one vertex of each class. To beat the best set, a node may miss only so many
of its classes: its *slack*. A vertex that conflicts with the whole of more classes than that is dropped. With
no slack, that is arc consistency. A node then takes a vertex of its most constrained class, or drops it.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from base.bitset cimport (
    Word, add, common, copy, discard, fill, first_bits, has, intersect, is_empty, list_members, lowest,
    popcount
)
from base.buffers cimport address, hold, reserve, to_array

import numpy as np


cdef enum:
    MOST_SLACK = 3  # with more slack than this, filtering drops hardly a vertex


cdef struct Class:  # up to 64 consecutive vertices
    int first
    Word mask
    Word left  # the members that the node still has
    Word revised  # what `left` was when the vertices that conflict with all of it were last dropped


cdef struct Node:
    double portion
    int size  # the node's independent set is the first `size` vertices of `chosen`


def grown_classes(bits, seeds):
    """``(starts, members)``. In turn, what is left of each seed, a clique, grows by the candidate that keeps
    the most others. Every vertex must be in a seed."""
    cdef list held = []
    cdef const Word* rows = <Word*>address(bits, 8)
    cdef Py_ssize_t words = bits.shape[1]
    cdef int i, v, kept, most, n = bits.shape[0], size = 0, classes = 0
    cdef Word* left = <Word*>reserve(held, 2 * words, sizeof(Word))
    cdef Word* candidates = left + words
    cdef int* members = <int*>reserve(held, 3 * n + 1, sizeof(int))
    cdef int* listed = members + n
    cdef int* starts = listed + n
    fill(left, n, words)
    for seed in seeds:
        copy(candidates, left, words)
        for v in seed:
            if has(left, v):
                size = take(rows, words, v, left, candidates, members, size)
        while starts[classes] < size < starts[classes] + 64 and not is_empty(candidates, words):
            most = -1
            for i in range(list_members(candidates, words, listed)):
                kept = common(candidates, rows + listed[i] * words, words)
                v, most = listed[i] if kept > most else v, max(most, kept)
            size = take(rows, words, v, left, candidates, members, size)
        classes += size > starts[classes]
        starts[classes] = size
    return to_array(np, starts, classes + 1), to_array(np, members, n)


cdef inline int take(
    const Word* rows, Py_ssize_t words, int v, Word* left, Word* candidates, int* members, int size
) noexcept nogil:
    members[size] = v
    discard(left, v)
    intersect(candidates, candidates, rows + v * words, words)
    return size + 1


@cython.final
cdef class Filtering:
    """One thread's search. The length of rows and sets must be a multiple of four words."""

    cdef const Word* rows
    cdef Py_ssize_t words
    cdef Class* classes
    cdef int* open  # the classes that the node still has
    cdef int* changed  # scratch: places in `open`
    cdef int class_count, open_count, largest_revised
    cdef Node* nodes  # a stack
    cdef Word* sets  # two for each node: its candidates, and those that its parent had revised
    cdef Word* lacking  # set i: the vertices that conflict with all of more than i classes
    cdef int* chosen
    cdef int* best_set
    cdef int height, size, best, found
    cdef readonly int64_t work, branches
    cdef list held

    def __cinit__(self, rows, starts, int largest_revised):
        cdef const int* start = <int*>address(starts, 4)
        cdef int k, count = len(starts) - 1
        self.held, self.words, self.class_count = [], rows.shape[1], count
        self.largest_revised = largest_revised
        self.rows = <Word*>hold(self.held, rows, 8)
        self.classes = <Class*>reserve(self.held, count, sizeof(Class))
        self.nodes = <Node*>reserve(self.held, count + 2, sizeof(Node))
        self.sets = <Word*>reserve(self.held, (2 * count + 5 + MOST_SLACK) * self.words, sizeof(Word))
        self.lacking = self.sets + (2 * count + 4) * self.words
        self.open = <int*>reserve(self.held, 4 * count, sizeof(int))
        self.chosen, self.best_set = self.open + count, self.open + 2 * count
        self.changed = self.open + 3 * count
        for k in range(count):
            self.classes[k].first, self.classes[k].mask = start[k], first_bits(start[k + 1] - start[k])

    cdef inline Word members(self, const Class* k, const Word* among) noexcept nogil:
        among += k.first >> 6  # a word past the last is of the next set, and masked
        return (among[0] >> (k.first & 63) | among[1] << 1 << (~k.first & 63)) & k.mask

    cdef inline const Word* row(self, int v) noexcept nogil:
        return self.rows + v * self.words

    cdef inline void conflicts_of_all(self, const Class* k, Py_ssize_t w, Word* shared) noexcept nogil:
        """Words w to w + 3 of the set of vertices that conflict with every member that class k has left."""
        cdef Word a = ~<Word>0, b = a, c = a, d = a, x = k.left
        cdef const Word* row
        while x:
            row = self.row(k.first + lowest(x)) + w
            a, b, c, d = a & row[0], b & row[1], c & row[2], d & row[3]
            x &= x - 1
        shared[0], shared[1], shared[2], shared[3] = a, b, c, d

    cdef void list_classes(self, const Word* alive, const Word* revised) noexcept nogil:
        cdef int i, count = 0
        cdef Class* k
        for i in range(self.class_count):
            k = self.classes + i
            k.left, k.revised = self.members(k, alive), self.members(k, revised)
            self.open[count] = i
            count += k.left != 0
        self.open_count = count
        self.work += 50 + 3 * self.class_count

    cdef bint make_consistent(self, Word* alive) noexcept nogil:
        """Filter a node that has no slack, and take each class's last vertex. False if a class runs empty."""
        cdef Word shared[4]
        cdef Class* k
        cdef Py_ssize_t w, j, words = self.words
        cdef int i, size, least, changed
        cdef Word left
        while True:
            least, changed = 65, 0
            for i in range(self.open_count):  # with no jump, which would be mispredicted
                k = self.classes + self.open[i]
                k.left = left = self.members(k, alive)
                size = popcount(left)
                size += 65 * ((left == k.revised) & (size > 1))
                least, self.changed[changed] = min(least, size), i
                changed += size <= self.largest_revised
            self.work += 20 + 3 * self.open_count
            if not least or not changed:
                return least > 0
            while changed:
                changed -= 1
                i = self.changed[changed]
                k = self.classes + self.open[i]
                k.left = left = self.members(k, alive)
                size = popcount(left)
                if not size:
                    return False
                if size > least + 1:  # small classes go first: they drop the most, and may end the node
                    continue
                for w in range(0, words, 4):
                    self.conflicts_of_all(k, w, shared)
                    for j in range(4):
                        alive[w + j] &= ~shared[j]
                self.work += 25 + words * size // 2
                k.revised = left
                if size == 1:
                    self.chosen[self.size] = k.first + lowest(left)
                    discard(alive, self.chosen[self.size])
                    self.size += 1
                    self.open_count -= 1
                    self.open[i] = self.open[self.open_count]

    cdef void drop_lacking(self, Word* alive, int slack) noexcept nogil:
        cdef Word shared[4]
        cdef Word* lacking = self.lacking
        cdef Class* k
        cdef Py_ssize_t w, j, level, words = self.words
        cdef int i
        memset(lacking, 0, (slack + 1) * words * sizeof(Word))
        for i in range(self.open_count):
            k = self.classes + self.open[i]
            if popcount(k.left) > self.largest_revised:
                continue
            self.work += 25 + words * (popcount(k.left) + slack) // 2
            for w in range(0, words, 4):
                self.conflicts_of_all(k, w, shared)
                for level in range(slack, 0, -1):
                    for j in range(4):
                        lacking[level * words + w + j] |= lacking[(level - 1) * words + w + j] & shared[j]
                for j in range(4):
                    lacking[w + j] |= shared[j]
        for w in range(words):
            alive[w] &= ~lacking[slack * words + w]

    cdef int choose(self, const Word* alive, int* choices) noexcept nogil:
        """The vertex with the fewest conflicts, of the class with the fewest vertices for its conflicts."""
        cdef int i, v, pick, size, conflicts, fewest, smallest = 64, chosen = -1
        cdef int64_t total, top_total = 0, top_square = 1
        cdef Class* k
        cdef Word x
        for i in range(self.open_count):
            smallest = min(smallest, popcount(self.classes[self.open[i]].left))
        for i in range(self.open_count):
            k = self.classes + self.open[i]
            x, size, total, fewest, pick = k.left, popcount(k.left), 1, 1 << 30, -1
            if 2 * size > 3 * smallest:
                continue
            self.work += 15 + size * (8 + self.words)
            while x:
                v = k.first + lowest(x)
                conflicts = common(alive, self.row(v), self.words) + 1 - size
                pick, fewest = v if conflicts < fewest else pick, min(fewest, conflicts)
                total += conflicts
                x &= x - 1
            if total * top_square > top_total * size * size:
                chosen, top_total, top_square, choices[0] = pick, total, size * size, size
        return chosen

    cdef void step(self) noexcept nogil:
        """Replace the top node by its children."""
        cdef Node* node = self.nodes + self.height - 1
        cdef Word* alive = self.sets + 2 * self.words * (self.height - 1)
        cdef Word* revised = alive + self.words
        cdef Py_ssize_t w
        cdef int v, choices = 1
        self.size = node.size
        self.height -= 1
        self.branches += 1
        self.list_classes(alive, revised)
        cdef int slack = self.size + self.open_count - self.best - 1
        if 0 < slack <= MOST_SLACK:
            self.drop_lacking(alive, slack)
            self.list_classes(alive, revised)
            slack = self.size + self.open_count - self.best - 1
        if slack < 0 or (slack == 0 and not self.make_consistent(alive)):
            return
        if not self.open_count:
            self.best = self.found = self.size
            for v in range(self.size):
                self.best_set[v] = self.chosen[v]
            return
        v = self.chosen[self.size] = self.choose(alive, &choices)
        if slack == 0:
            copy(revised, alive, self.words)
        discard(alive, v)
        for w in range(self.words):
            revised[self.words + w] = alive[w] & ~self.row(v)[w]
            revised[2 * self.words + w] = revised[w]
        node[1] = Node(node.portion / (choices + (slack > 0)), self.size + 1)
        node[0] = Node(node.portion - node[1].portion, self.size)
        self.height += 2

    def search(self, chosen, candidates, double portion, int best, int64_t budget):
        """Look for a set of over `best` vertices, until `work` reaches the budget.

        Returns the last one found or None, and what is left: a `(chosen, candidates, portion)` for each node.
        """
        cdef const int* vertices = <int*>address(chosen, 4)
        cdef int i
        self.nodes[0], self.height, self.best, self.found = Node(portion, len(chosen)), 1, best, 0
        for i in range(self.nodes[0].size):
            self.chosen[i] = vertices[i]
        memset(self.sets, 0, 2 * self.words * sizeof(Word))
        vertices = <int*>address(candidates, 4)
        for i in range(len(candidates)):
            add(self.sets, vertices[i])
        with nogil:
            self.step()
            while self.height and self.work < budget:
                self.step()
        scratch, left = np.empty(64 * self.words, np.int32), []
        for i in range(self.height):
            count = list_members(self.sets + 2 * self.words * i, self.words, <int*>address(scratch, 4))
            chosen = to_array(np, self.chosen, self.nodes[i].size)
            left.append((chosen, scratch[:count].copy(), self.nodes[i].portion))
        self.work += 3000 * (1 + self.height)
        return to_array(np, self.best_set, self.found) if self.found else None, left
