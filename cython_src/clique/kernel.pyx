"""The kernel's entry point: loads subproblems into matrices, and hands back what a budget leaves undone.

A slice of search depends on its arguments alone, and never on the clock or the instruction set.
"""

from libc.stdint cimport int64_t, uint8_t, uintptr_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy, memset

from base.bitset cimport Word, add, fill, list_members
from base.buffers cimport address, to_array
from base.checked cimport poison
from clique.branch cimport enter
from clique.matrix cimport gather, submatrix
from clique.narrow cimport NARROW_VERTICES, padded_words
from clique.ordering cimport sort_smallest_last
from clique.sparse_matrix cimport Rows, fill_from_rows
from clique.suspension cimport RECORD_HEAD
from clique.tiny cimport TINY_VERTICES, TINY_WORDS, dive, load_tiny
from clique.wide cimport colour_bound
from clique.search_state cimport (
    Matrix, SliceState, Thresholds, give_back, record_clique, room_for_node, take, take_matrix
)

import numpy as np

from nx_mct.search.clique.subproblem import Subproblem, Sweep
from nx_mct.search.job import Slice


cdef enum:
    MAX_RECURSION = 48  # levels of about 1 KiB each, so that a thread needs no more than 128 KiB of stack
    VERTICES_PER_DIVE = 12  # a tiny graph's first bound comes from a greedy dive for every so many vertices


cdef class Converted:
    cdef object tuning
    cdef Thresholds thresholds


last_converted = Converted()  # a Python name, which threads can swap safely without the GIL


cdef Thresholds thresholds(tuning):
    """The tuning as a C struct. The last is cached, since converting would slow a call on a tiny graph."""
    global last_converted
    cdef Converted last = last_converted
    if tuning is not last.tuning:
        last = Converted()
        last.thresholds, last.tuning = tuning._asdict(), tuning
        last_converted = last
    return last.thresholds


cdef class Workspace:
    """One thread's memory for work on an instance."""

    cdef SliceState search
    cdef Matrix whole  # `rows` is NULL for a sparse instance, which uses `earlier` and `ceilings`
    cdef Rows earlier
    cdef const int64_t* ceilings
    cdef char* memory
    cdef char* base
    cdef tuple arrays  # keeps the pointers valid

    def __cinit__(self, instance):
        cdef int n = len(instance.names), largest = instance.largest_subproblem, v
        cdef Py_ssize_t usable = 2 * room_for_node(largest) + 16384 * min(largest, <int>MAX_RECURSION)
        self.arrays = instance.weights, instance.rows, instance.earlier
        self.memory = <char*>malloc(64 + usable + room_for_node(largest))
        if self.memory == NULL:
            raise MemoryError(f"no room to search a subproblem of {largest} vertices")
        self.search.free = self.memory + 64 - <uintptr_t>self.memory % 64
        self.search.end = self.search.free + usable
        self.search.limit = self.search.end + room_for_node(largest)
        poison(self.search.free, self.search.limit - self.search.free)
        self.search.clique = <int*>take(&self.search, (largest + 1) * sizeof(int))
        self.search.best_clique = <int*>take(&self.search, (largest + 1) * sizeof(int))
        self.search.weighted = instance.weighted
        self.search.resort = instance.resort
        self.search.inherit = instance.inherit
        self.search.nearly_complete = instance.density > instance.tuning.nearly_complete
        self.search.tuning = thresholds(instance.tuning)
        if not self.search.resort:
            self.search.tuning.inherit_percent = instance.tuning.inherit_percent_in_colour_order
        self.whole.n = n
        self.whole.words = padded_words(n)
        self.whole.weights = <int64_t*>address(instance.weights, 8)
        if instance.rows is not None:
            self.whole.rows = <Word*>address(instance.rows, 8)
            self.whole.names = <int*>take(&self.search, n * sizeof(int))
            for v in range(n):
                self.whole.names[v] = v
        else:
            self.earlier.offsets = <int64_t*>address(instance.earlier.offsets, 8)
            self.earlier.neighbours = <int*>address(instance.earlier.neighbours, 4)
            self.ceilings = <int64_t*>address(instance.earlier.ceilings, 8)
            self.earlier.place = <int*>calloc(n + 1, sizeof(int))
            self.earlier.marks = <uint8_t*>calloc(n + 1, 1)
            if self.earlier.place == NULL or self.earlier.marks == NULL:
                raise MemoryError(f"no room to search a graph of {n} vertices")
        self.base = self.search.free

    def __dealloc__(self):
        free(self.memory)
        free(self.earlier.place)
        free(self.earlier.marks)
        free(self.search.saved)

    cdef Matrix load(self, const int* names, int count, Word** members) noexcept nogil:
        """Empty the stack of memory, and put on it a matrix that has these vertices in this order."""
        cdef SliceState* search = &self.search
        cdef Matrix matrix
        cdef int i = 1
        give_back(search, self.base)
        while i < count and names[i - 1] < names[i]:
            i += 1
        if self.whole.rows != NULL and i == count and (count > NARROW_VERTICES or count == self.whole.n):
            members[0] = self.empty_set(self.whole.words)
            for i in range(count):
                add(members[0], names[i])
            search.work += count
            return self.whole
        if self.whole.rows != NULL:
            matrix = submatrix(search, &self.whole, names, count)
        else:
            matrix = take_matrix(search, count, padded_words(count))
            for i in range(count):
                matrix.names[i] = names[i]
                matrix.weights[i] = self.whole.weights[names[i]]
            fill_from_rows(search, &matrix, self.earlier)
        members[0] = <Word*>take(search, matrix.words * sizeof(Word))
        fill(members[0], count, matrix.words)
        return matrix

    cdef Word* empty_set(self, int words) noexcept nogil:
        return <Word*>memset(take(&self.search, words * sizeof(Word)), 0, words * sizeof(Word))

    cdef void solve(
        self, const int* names, int count, const int* branches, int branch_count, int64_t weight
    ) noexcept nogil:
        """Search under `search.clique`. `branches` is NULL, or some of `names` in the same order."""
        cdef SliceState* search = &self.search
        cdef Word* candidates
        cdef Word* branching = NULL
        cdef Matrix matrix
        cdef int v, found = 0
        cdef int64_t budget = search.budget
        if not count:
            if weight > search.best:
                record_clique(search, weight)
            return
        matrix = self.load(names, count, &candidates)
        if branches != NULL:
            branching = self.empty_set(matrix.words)
            for v in range(matrix.n):
                if found < branch_count and matrix.names[v] == branches[found]:
                    add(branching, v)
                    found += 1
        search.budget = max(budget, search.work + 1)  # loading alone must not use up the budget
        search.overtime = search.budget + min(search.budget, <int64_t>1 << 40) // 2
        search.deepest = search.depth + MAX_RECURSION
        enter(search, &matrix, candidates, branching, weight, search.depth == 0)
        search.budget = budget

    cdef int resume(self, subproblem, list stack) except -1:
        cdef const int* names = <int*>address(subproblem.candidates, 4)
        cdef const int* branches = <int*>address(subproblem.branches, 4)
        cdef int count = len(subproblem.candidates)
        cdef int branch_count = 0 if subproblem.branches is None else len(subproblem.branches)
        cdef int64_t weight = self.start_from(subproblem.clique)
        with nogil:
            self.solve(names, count, branches, branch_count, weight)
        return self.hand_back(subproblem.portion, stack)

    cdef int64_t start_from(self, clique) except -1:
        cdef const int* members = <int*>address(clique, 4)
        cdef int64_t weight = 0
        cdef int i
        self.search.depth = len(clique)
        for i in range(self.search.depth):
            self.search.clique[i] = members[i]
            weight += self.whole.weights[members[i]]
        return weight

    cdef int sweep(self, span, list stack) except -1:
        """Search each vertex of the span with its earlier neighbours."""
        cdef SliceState* search = &self.search
        cdef const int64_t* offsets = self.earlier.offsets
        cdef int v = span.first, stop = span.stop, count
        with nogil:
            while v < stop:
                search.work += 2
                if self.ceilings[v] > search.best:
                    search.clique[0] = v
                    search.depth = 1
                    count = <int>(offsets[v + 1] - offsets[v])
                    search.branches += count > 0
                    self.solve(self.earlier.neighbours + offsets[v], count, NULL, 0, self.whole.weights[v])
                v += 1
                if search.suspended or search.work >= search.budget:
                    break
        portion = span.portion / (span.stop - span.first)
        if v < stop:
            stack.append(Sweep(v, stop, portion * (stop - v)))
        return self.hand_back(portion, stack)

    cdef int hand_back(self, double portion, list stack) except -1:
        """Push what the suspended nodes saved, the deepest on top."""
        cdef SliceState* search = &self.search
        cdef Py_ssize_t at = 0
        cdef const int* record
        cdef int depth, further, count, left, at_first
        if search.out_of_memory:
            raise MemoryError("no room for the unfinished part of the search")
        starts = []
        while at < search.saved_size:
            starts.append(at)
            at += RECORD_HEAD + search.saved[at + 1] + search.saved[at + 2] + search.saved[at + 3]
        for at in reversed(starts):
            record = search.saved + at
            depth, further, count, left, at_first = record[0], record[1], record[2], record[3], record[4]
            record += RECORD_HEAD
            clique = to_array(np, search.clique, depth + further)
            if further:
                memcpy(<int*>address(clique, 4) + depth, record, further * sizeof(int))
            portion /= max(at_first, 1)
            stack.append(Subproblem(
                clique,
                to_array(np, record + further, count),
                to_array(np, record + further + count, left),
                portion * left if at_first else 0.0,
            ))
        search.saved_size = 0
        search.suspended = False
        return 0

    def search_slice(self, subproblems, int64_t best, int64_t budget):
        """Look for a clique heavier than `best`, last subproblem first, for about `budget` work."""
        cdef SliceState* search = &self.search
        cdef list stack = list(subproblems)
        search.best, search.budget = best, budget
        search.best_size = search.work = search.branches = 0
        while stack and search.work < budget:
            top = stack.pop()
            if type(top) is Sweep:
                self.sweep(top, stack)
            else:
                self.resume(top, stack)
            search.work += 3000
        clique = to_array(np, search.best_clique, search.best_size) if search.best_size else None
        return Slice(clique, search.best, tuple(stack), search.work, search.branches)

    def search_tiny(self, bits, bint complement, weights, int64_t best, int64_t budget, tuning, bint dives):
        """Load a graph over the instance, which must be dense and have TINY_VERTICES vertices, and search it.

        Returns ``(vertices, weight, weight before branching, whether finished, work, branches)``.
        """
        cdef SliceState* search = &self.search
        cdef Word members[TINY_WORDS]
        cdef int order[TINY_VERTICES]
        cdef int i, count
        cdef int64_t first_weight, unit = load_tiny(
            search, &self.whole, len(bits), <Word*>address(bits, 8), complement,
            <int64_t*>address(weights, 8), members, tuning.nearly_complete
        )
        give_back(search, self.base)
        search.budget = budget
        search.best = search.best_size = search.work = search.branches = search.depth = 0
        count = list_members(members, self.whole.words, order)
        if count > <int>tuning.unsorted_vertices:
            sort_smallest_last(search, &self.whole, members, order, count)
        for i in range((count - 1) // <int>VERTICES_PER_DIVE + 1 if dives and count else 0):
            dive(search, &self.whole, order[i])
        first_weight, search.best = search.best, max(search.best, best // unit)
        with nogil:
            self.solve(order, count, NULL, 0, 0)
        is_finished, search.suspended, search.saved_size = not search.suspended, False, 0
        search.out_of_memory, best = False, 0
        fill(members, 0, TINY_WORDS)
        for i in range(search.best_size):
            add(members, search.best_clique[i])
            best += self.whole.weights[search.best_clique[i]]
        vertices = to_array(np, order, list_members(members, TINY_WORDS, order))
        return vertices, best * unit, first_weight * unit, is_finished, search.work, search.branches

    def bound(self, subproblem):
        """An upper bound on the weight of the subproblem's cliques."""
        cdef const int* names = <int*>address(subproblem.candidates, 4)
        cdef int count = len(subproblem.candidates)
        cdef int64_t weight = self.start_from(subproblem.clique)
        cdef Word* members
        cdef Matrix matrix
        if count:
            with nogil:
                matrix = self.load(names, count, &members)
                weight += colour_bound(&self.search, &matrix, members)
        return weight

    def sorted_order(self):
        """A dense instance's vertices in the order of EXTENDED INITIAL SORT-NUMBER."""
        cdef SliceState* search = &self.search
        order = np.empty(self.whole.n, np.int32)
        cdef int* ids = <int*>address(order, 4)
        give_back(search, self.base)
        cdef Word* every = <Word*>take(search, self.whole.words * sizeof(Word))
        with nogil:
            fill(every, self.whole.n, self.whole.words)
            sort_smallest_last(search, &self.whole, every, ids, list_members(every, self.whole.words, ids))
        return order

    def rows_of(self, vertices):
        """The matrix of the subgraph whose vertex i is `vertices[i]`; there must be at least one."""
        cdef const int* names = <int*>address(vertices, 4)
        cdef Matrix target
        target.n = len(vertices)
        target.words = padded_words(target.n)
        rows = np.empty((target.n, target.words), np.uint64)
        target.rows = <Word*>address(rows, 8)
        with nogil:
            give_back(&self.search, self.base)
            target.names = <int*>take(&self.search, target.n * sizeof(int))
            target.weights = <int64_t*>take(&self.search, target.n * sizeof(int64_t))
            if self.whole.rows != NULL:
                gather(&self.search, &self.whole, names, &target)
            else:
                memcpy(target.names, names, target.n * sizeof(int))
                fill_from_rows(&self.search, &target, self.earlier)
        return rows
