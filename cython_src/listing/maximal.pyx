"""Python's two ways to the listing of maximal cliques: in slices, and directly for a small graph."""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport free

from base.arena cimport Arena, carve_ints, release_arena
from base.bitset cimport Word, add, copy, list_members
from base.buffers cimport address, hold, to_array
from base.int_list cimport IntList
from clique.narrow cimport padded_words
from graph.rows cimport Rows, complement_rows, simple_rows, simplified
from graph.sorted_rows cimport row_has
from inputs.dict_rows cimport read_rows
from inputs.igraph_head cimport GraphHead, copy_ends, edges_of, head_in
from listing.at_once cimport ALL, EVERY_LARGEST, MAXIMAL, ONE_LARGEST, Wanted, collect, in_lexicographic_order
from listing.enumeration cimport Enumeration, open_root, reserve_frames, run_slice
from listing.labelling cimport labelled, numbered
from listing.neighbourhood cimport hold_ranking, row_of
from listing.sweep cimport begin_sweep, give_up_roots, is_finished

import numpy as np

from nx_mct.errors import OWN_FAULT, warn_of_directions


@cython.final
@cython.auto_pickle(False)
cdef class Enumerator:
    """The maximal cliques of a range of roots that reach a floor, which may rise between slices."""

    cdef Enumeration search
    cdef list memory
    cdef Arena arena
    cdef int count, most

    def __cinit__(self, ranking, weights, bint can_ask, tuning):
        cdef Enumeration* s = &self.search
        cdef list memory = []
        hold_ranking(&s.graph, memory, ranking)
        self.memory, self.count = memory, len(ranking.vertices)
        s.vertices = <const int*>hold(memory, ranking.vertices, sizeof(int))
        if weights is not None:
            s.weights = <const int64_t*>hold(memory, weights, sizeof(int64_t))
        s.can_ask, s.branches_to_ask = can_ask, tuning.branches_to_ask
        s.least_patience, s.dives = tuning.work_before_asking, tuning.dives_before_asking
        self.most = reserve_frames(s, &self.arena, self.count)
        self.begin(range(0))

    def __dealloc__(self):
        release_arena(&self.arena)

    def begin(self, roots):
        begin_sweep(&self.search.sweep, roots, self.count)
        self.search.is_asking = False
        self.search.last_success = INT64_MAX
        self.search.sweep.watch.credit -= self.search.least_patience

    def give_up_roots(self):
        return give_up_roots(&self.search.sweep)

    @property
    def is_finished(self):
        return is_finished(&self.search.sweep) and not self.search.is_asking

    def advance(self, int64_t floor, int64_t budget, Py_ssize_t room):
        """Search until it has a question, or about `room` numbers. Returns that batch and the work done."""
        cdef Enumeration* s = &self.search
        cdef int64_t credit = s.sweep.watch.credit
        batch = np.empty(room + self.most + 2, np.int32)
        s.batch, s.filled, s.room = <int*>address(batch, sizeof(int)), 0, room
        s.floor, s.sweep.last_credit = floor, credit - budget
        with nogil:
            run_slice(s)
        batch = batch[:s.filled] if s.filled >= room else batch[:s.filled].copy()
        return batch, credit - s.sweep.watch.credit

    def question(self):
        """None; or a clique and its candidates, as ranks. It asks if they can make it reach the floor."""
        cdef Enumeration* s = &self.search
        if not s.is_asking:
            return None
        cdef const int* members = row_of(&s.graph, s.sweep.root)
        cdef int* ranks = s.graph.found
        cdef int depth = s.suspect, count, i
        ranks[0] = s.sweep.root
        if s.sweep.depth < 0:
            return to_array(np, ranks, 1), to_array(np, members, s.graph.ahead[s.sweep.root])
        for i in range(1, depth + 1):
            ranks[i] = members[s.path[i]]
        clique = to_array(np, ranks, depth + 1)
        copy(s.by_colour, s.frames + depth * (3 * s.words + s.outer_words), s.words)
        if depth < s.sweep.depth:
            add(s.by_colour, s.path[depth + 1])  # the branch that is under way
        count = list_members(s.by_colour, s.words, ranks)
        for i in range(count):
            ranks[i] = members[ranks[i]]
        return clique, to_array(np, ranks, count)

    def answer(self, bint reaches):
        """Answer the question; True is always safe. Returns the work done."""
        cdef Enumeration* s = &self.search
        cdef int64_t credit = s.sweep.watch.credit
        if not s.is_asking:
            raise ValueError("there is no question")
        if s.sweep.depth < 0:
            if reaches:
                with nogil:
                    open_root(s)
        elif reaches:
            s.suspect, s.due = s.suspect + 1, credit - s.patience
        else:
            s.sweep.depth = s.suspect - 1
        if reaches:
            s.last_success = s.sweep.watch.credit
        s.is_asking = False
        return credit - s.sweep.watch.credit


@cython.final
@cython.auto_pickle(False)
@cython.no_gc
cdef class Direct:
    """A small graph, for one question. With no NumPy array on the way, an answer takes microseconds.

    A method gives None if its `budget` (a, b) does not suffice: a + b (n + m) work.
    Sets are lists of labels for NetworkX, and tuples for igraph.
    """

    cdef Arena arena
    cdef Rows graph
    cdef IntList batch
    cdef list labels
    cdef bint is_directed
    cdef Word first_block[256]

    def __cinit__(self):
        self.arena.unused, self.arena.spare = <char*>self.first_block, sizeof(self.first_block)

    def __dealloc__(self):
        release_arena(&self.arena)
        free(self.batch.items)

    @staticmethod
    def of_networkx(list nodes not None, mapping, int64_t most_items):
        """The graph on `nodes`, which become its own; or None if it has over `most_items` nodes and arcs."""
        cdef Direct self = Direct.__new__(Direct)
        cdef Rows given
        cdef int64_t most_arcs = most_items - len(nodes)
        if most_arcs < 0 or not read_rows(&given, &self.arena, nodes, mapping, most_arcs):
            return None
        simplified(&self.graph, &self.arena, given, True)
        self.labels = nodes
        return self

    @staticmethod
    def of_igraph(graph, bint complement, int64_t most_items):
        """An igraph graph, or its complement; or None if that has over `most_items` nodes and arcs.

        The caller has made sure that this release of igraph has the known structure.
        """
        cdef Direct self = Direct.__new__(Direct)
        cdef const GraphHead* head = head_in(getattr(graph, "__graph_as_capsule")())
        if head == NULL or head.vertex_count + 2 * edges_of(head) > most_items:
            return None
        cdef int n = <int>head.vertex_count
        if complement and <int64_t>n * n > most_items:
            return None
        cdef int* ends = carve_ints(&self.arena, 2 * edges_of(head))
        copy_ends(head, ends)
        self.is_directed = head.directed
        simple_rows(&self.graph, &self.arena, n, ends, edges_of(head))
        if complement:
            complement_rows(&self.graph, &self.arena, self.graph)
        return self

    cdef bint lists(self, Wanted wanted, tuple budget) except -1:
        cdef int64_t items = self.graph.n + self.graph.offsets[self.graph.n] // 2
        cdef int64_t work = <int64_t>budget[0] + <int64_t>budget[1] * items
        if not collect(&self.batch, self.graph, wanted, work, &self.arena):
            return False
        if self.is_directed:
            warn_of_directions()
        return True

    cdef list sets(self, bint is_sorted):
        cdef list found = []
        cdef Py_ssize_t at = 0
        if is_sorted:
            in_lexicographic_order(&self.batch, &self.arena)
        while at < self.batch.size:
            found.append(self.named(self.batch.items + at + 1, self.batch.items[at]))
            at += self.batch.items[at] + 1
        return found

    cdef inline named(self, const int* vertices, int count):
        return numbered(vertices, count) if self.labels is None else labelled(self.labels, vertices, count)

    cdef int check(self, const int* vertices, int count, bint independent) except -1:
        cdef Rows graph = self.graph
        cdef int i, j
        for i in range(count):
            for j in range(i):
                if row_has(graph.offsets, graph.neighbours, vertices[i], vertices[j]) == independent:
                    raise RuntimeError(OWN_FAULT)
        return 0

    def all_cliques(self, int smallest, int largest, tuple budget):
        """Every clique, by rising size and then in lexicographic order."""
        return self.sets(False) if self.lists(Wanted(ALL, smallest, largest), budget) else None

    def maximal_cliques(self, int smallest, int largest, bint is_sorted, tuple budget):
        """In the order of an `Enumerator` from the last root to the first, or else in lexicographic order."""
        return self.sets(is_sorted) if self.lists(Wanted(MAXIMAL, smallest, largest), budget) else None

    def maximal_batch(self, int smallest, tuple budget):
        if not self.lists(Wanted(MAXIMAL, smallest, INT_MAX), budget):
            return None
        return to_array(np, self.batch.items, self.batch.size)

    def largest_cliques(self, bint is_sorted, tuple budget):
        return self.sets(is_sorted) if self.lists(Wanted(EVERY_LARGEST, 1, INT_MAX), budget) else None

    def clique_number(self, tuple budget):
        if not self.lists(Wanted(ONE_LARGEST, 1, INT_MAX), budget):
            return None
        if not self.batch.size:
            return 0
        self.check(self.batch.items + 1, self.batch.items[0], False)
        return self.batch.items[0]

    def clique_numbers(self, tuple budget):
        """For each vertex, the size of the largest clique that has it."""
        if not self.lists(Wanted(MAXIMAL, 1, INT_MAX), budget):
            return None
        cdef int* numbers = carve_ints(&self.arena, self.graph.n)
        cdef const int* clique = self.batch.items
        cdef int i
        while clique < self.batch.items + self.batch.size:
            for i in range(1, clique[0] + 1):
                numbers[clique[i]] = max(numbers[clique[i]], clique[0])
            clique += clique[0] + 1
        return [numbers[i] for i in range(self.graph.n)]

    @property
    def size(self):
        """The graph's numbers of vertices and of edges."""
        return self.graph.n, self.graph.offsets[self.graph.n] // 2

    def bits(self):
        """The graph's matrix of bits, with padded rows."""
        cdef Py_ssize_t words = padded_words(self.graph.n)
        matrix = np.zeros((self.graph.n, words), np.uint64)
        cdef Word* rows = <Word*>address(matrix, sizeof(Word))
        cdef int64_t e
        cdef int v
        for v in range(self.graph.n):
            for e in range(self.graph.offsets[v], self.graph.offsets[v + 1]):
                add(rows + v * words, self.graph.neighbours[e])
        return matrix

    def solution(self, vertices, bint independent):
        """The set of these vertices, once it has been checked against the graph."""
        cdef const int* members = <int*>address(vertices, sizeof(int))
        self.check(members, len(vertices), independent)
        if self.is_directed:
            warn_of_directions()
        return self.named(members, len(vertices))
