"""Branch-and-reduce: a depth-first search that applies the local rules and splits components at every node.

The search is a path of steps, never a recursion, so it can stop anywhere and go on in any other solver.
Undoing is exact, so a path always gives the same graph. A solver keeps the path that it was last on, and
replays only what differs; that is not counted as work, since it depends on which solver is asked.

For a checkpoint, each step also carries the edits that the rules made. It is then replayed from those, and
so gives the same graph in a release whose rules differ.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memset

from base.buffers cimport address, to_array
from base.watch cimport watch_until
from independent.cover_bound cimport Cover, bound_of_marked, cover_bound, release_cover
from base.int_list cimport IntList, extend, make_room, push, resized
from independent.journal cimport replay
from independent.local_rules cimport USUAL_RULES, Rules, exhaust
from independent.mirrors cimport drop_with_mirrors, take_with_satellites
from independent.pieces cimport in_smallest_piece, list_piece, set_marks
from independent.reducer cimport Reducer, dequeue, enqueue, load, obey_watch, release_reducer, take
from independent.struction cimport Struction
from independent.trail cimport JOINS_UNLESS, UNDECIDED, follow_trail, is_trail
from independent.undoable_graph cimport (
    Moment, Node, UndoableGraph, hide_vertex, now, record, remove_vertex, rewind
)

import numpy as np


cpdef enum Kind:  # what a step does; checkpoints hold these numbers
    BOTH = 0  # the vertex is dropped, and taking it is still to come
    DROP = 1
    TAKE = 2
    PIECE = 3  # the steps below search only the vertex's component, for a set heavier than `value`
    SOLVED = 4  # the step's set is an optimum of the vertex's component
    START = 5  # the first step of every path, which drops its set and applies the rules


cdef struct StoredStep:  # a row of a path's steps, whose sets, journals and trails are in its `lists`
    int64_t kind
    int64_t vertex
    int64_t check
    int64_t value
    int64_t has_mirrors
    int64_t has_journal  # a step without a journal is replayed by today's rules
    int64_t gain  # the graph's gain after the step
    int64_t set_size
    int64_t journal_size
    int64_t trail_size


cdef struct Step:
    int kind
    int vertex
    int64_t check  # a digest of the graph before the step
    # For a branch: a bound on both sides, with the gain so far. For a piece: the weight to beat.
    int64_t value
    bint has_mirrors  # whether mirrors were dropped with the vertex; taking it then takes no satellites
    IntList chosen  # for a piece, the best set found so far; for START, the vertices to drop
    Moment before
    int numbered  # the graph's `numbered` before the step
    int piece  # the innermost PIECE step up to and including this one, or -1


cdef inline bint are_equal(const int* a, Py_ssize_t size, const int* b, Py_ssize_t b_size) noexcept nogil:
    return size == b_size and (size == 0 or memcmp(a, b, size * sizeof(int)) == 0)


@cython.final
cdef class Solver:
    """One thread's search of one graph. After an exception it must not be used again."""

    cdef Reducer r
    cdef Struction struction
    cdef Rules rules
    cdef Cover cover
    cdef int input_size
    cdef Step* path
    cdef int depth, path_capacity
    cdef IntList scratch
    cdef int64_t best
    cdef IntList best_set
    cdef int64_t branches

    def __init__(self, adjacency, weights, tuning, double deadline, bint keeps_journal=False):
        self.rules = Rules(USUAL_RULES, tuning.search_struction_degree, tuning.search_edges_per_vertex)
        self.cover.widest = tuning.widest_tested_clique
        self.input_size = adjacency.n
        self.r.watch = watch_until(deadline)
        load(&self.r, adjacency, weights)
        self.r.g.keeps_journal = keeps_journal
        while dequeue(&self.r) >= 0:  # a path with journals must find the queue empty
            pass

    def stop_at(self, double deadline):
        """Replace the deadline."""
        self.r.watch.deadline = deadline

    def __dealloc__(self):
        cdef int i
        release_reducer(&self.r)
        release_cover(&self.cover)
        for i in range(self.path_capacity):
            free(self.path[i].chosen.items)
        free(self.path)
        free(self.scratch.items)
        free(self.best_set.items)

    # The path

    cdef inline int innermost_piece(self) noexcept nogil:
        return self.path[self.depth - 1].piece if self.depth else -1

    cdef int64_t digest(self, int v) noexcept nogil:
        cdef UndoableGraph* g = &self.r.g
        cdef uint64_t digest = <uint64_t>g.total * 1000003 + <uint64_t>g.gain
        cdef int i
        digest = (digest * 1000003 + g.edges) * 1000003 + g.n
        for i in range(g.nodes[v].degree):
            digest = digest * 1000003 + g.nodes[v].row[i].head
        return <int64_t>(digest * 0x9E3779B97F4A7C15ULL >> 33)

    cdef Step* new_step(self, int kind, int v, int64_t value) except NULL nogil:
        if self.depth == self.path_capacity:
            self.path = <Step*>resized(self.path, 2 * self.depth + 16, sizeof(Step))
            memset(self.path + self.depth, 0, (self.depth + 16) * sizeof(Step))
            self.path_capacity = 2 * self.depth + 16
        cdef Step* step = &self.path[self.depth]
        step.kind, step.vertex, step.value, step.has_mirrors = kind, v, value, False
        step.check = 0 if kind == START else self.digest(v)
        step.chosen.size, step.before, step.numbered = 0, now(&self.r.g), self.r.g.numbered
        step.piece = self.depth if kind == PIECE else self.innermost_piece()
        self.depth += 1
        return step

    cdef int follow(self, Step* step) except -1 nogil:
        """Take the last step of the path, from the graph as it was before it."""
        cdef UndoableGraph* g = &self.r.g
        cdef int i
        if step.kind == START:
            for i in range(step.chosen.size):
                remove_vertex(g, step.chosen.items[i])
            for i in range(g.n):
                enqueue(&self.r, g.members[i])
        elif step.kind == PIECE:
            list_piece(g, step.vertex, &self.scratch)
            set_marks(g, &self.scratch, 1)
            for i in reversed(range(g.n)):
                if not g.marks[g.members[i]]:
                    hide_vertex(g, g.members[i])
            set_marks(g, &self.scratch, 0)
        elif step.kind == SOLVED:
            step.piece = self.path[self.depth - 2].piece
            list_piece(g, step.vertex, &self.scratch)
            for i in range(self.scratch.size):
                remove_vertex(g, self.scratch.items[i])
            for i in range(step.chosen.size):
                g.gain += g.nodes[step.chosen.items[i]].weight
                record(g, step.chosen.items[i], JOINS_UNLESS, NULL, 0)
        elif step.kind != TAKE:
            step.has_mirrors = drop_with_mirrors(&self.r, &self.struction, step.vertex)
        elif step.has_mirrors:
            take(&self.r, step.vertex)
        else:
            take_with_satellites(&self.r, &self.struction, step.vertex)
        return exhaust(&self.r, &self.struction, self.rules)

    cdef bint backtrack(self) except -1 nogil:
        """Go to the next node. False if there is none."""
        cdef Step* step
        while self.depth > 1:
            step = &self.path[self.depth - 1]
            rewind(&self.r.g, step.before)
            if step.kind == BOTH or (step.kind == PIECE and step.chosen.size):
                step.kind = TAKE if step.kind == BOTH else SOLVED
                self.follow(step)
                return True
            self.depth -= 1
        return False

    # A node

    cdef int keep_solution(self, int piece) except -1 nogil:
        """At a leaf, keep the set that the trail gives as the best of the piece, or of the whole graph."""
        cdef UndoableGraph* g = &self.r.g
        cdef IntList* kept = &self.best_set
        cdef Py_ssize_t start = 0
        cdef int v, numbered = self.input_size
        if piece < 0:
            self.best = g.gain
        else:
            self.path[piece].value = g.gain - self.path[piece].before.gain
            kept, numbered = &self.path[piece].chosen, self.path[piece].numbered
            start = self.path[piece].before.trail_size
        self.scratch.size = kept.size = 0
        make_room(&self.scratch, g.numbered // sizeof(int) + 1)
        cdef unsigned char* chosen = <unsigned char*>memset(self.scratch.items, 0, g.numbered)
        follow_trail(g.trail.items, start, g.trail.size, chosen)
        for v in range(numbered):
            if chosen[v]:
                push(kept, v)
        g.work += numbered + 2 * (g.trail.size - start)
        return 0

    cdef int branching_vertex(self) noexcept nogil:
        """The vertex of high degree whose neighbours come nearest to being reduced without it."""
        cdef UndoableGraph* g = &self.r.g
        cdef Node* node
        cdef Node* neighbour
        cdef int i, j, highest = 0, chosen = -1
        cdef double score, best_score = -1
        for i in range(g.n):
            highest = max(highest, g.nodes[g.members[i]].degree)
        for i in range(g.n):
            node, score = &g.nodes[g.members[i]], 0
            if node.degree >= highest - highest // 4:
                for j in range(node.degree):
                    neighbour = &g.nodes[node.row[j].head]
                    score += <double>min(node.weight, neighbour.weight) / neighbour.degree
                g.work += 4 * node.degree
                if score > best_score:
                    chosen, best_score = g.members[i], score
        g.work += 4 * g.n
        return chosen

    cdef bint descend(self) except -1 nogil:
        """Take a step from the present node. False if nothing below it can beat the best."""
        cdef UndoableGraph* g = &self.r.g
        cdef int v, piece = self.innermost_piece()
        cdef int64_t bound
        cdef int64_t best = self.best if piece < 0 else self.path[piece].before.gain + self.path[piece].value
        g.work += 100
        if g.n == 0:
            if g.gain > best:
                self.keep_solution(piece)
            return False
        bound = g.gain + cover_bound(&self.cover, g, best - g.gain, &self.r.watch)
        if bound <= best:
            return False
        v = in_smallest_piece(g, &self.scratch)
        if v < 0:
            self.branches += 1
            self.follow(self.new_step(BOTH, self.branching_vertex(), bound))
            return True
        list_piece(g, v, &self.scratch)
        set_marks(g, &self.scratch, 1)
        bound -= bound_of_marked(&self.cover, g)  # leaves the gain plus the other components' bound
        set_marks(g, &self.scratch, 0)
        self.follow(self.new_step(PIECE, v, max(best - bound, 0)))
        return True

    # Paths as arrays

    cdef Moment moment_after(self, int i) noexcept nogil:
        return self.path[i + 1].before if i + 1 < self.depth else now(&self.r.g)

    cdef bint is_on(self, int i, const StoredStep* row, const int* lists) noexcept nogil:
        """Whether step i of the solver's own path leads to the same graph as the stored step."""
        cdef Step* step = &self.path[i]
        cdef Py_ssize_t first = step.before.journal_size, edits = self.moment_after(i).journal_size - first
        if step.vertex != row.vertex or max(step.kind, <int>DROP) != max(row.kind, <int>DROP):
            return False
        if step.kind >= SOLVED and not are_equal(step.chosen.items, step.chosen.size, lists, row.set_size):
            return False
        return are_equal(self.r.g.journal.items + first, edits, lists + row.set_size, row.journal_size)

    cdef bint can_take(self, const StoredStep* row, const int* chosen) except -1 nogil:
        """Whether a stored step fits the graph, and the set of a piece is an independent one there."""
        cdef UndoableGraph* g = &self.r.g
        cdef int64_t v = row.vertex, weight = 0
        cdef int i, j, u
        cdef bint fits = True
        if row.kind == START:
            for i in range(row.set_size):
                fits = fits and (chosen[i - 1] if i else -1) < chosen[i] < g.numbered
            return fits
        if not (0 <= v < g.numbered and g.nodes[v].live and row.check == self.digest(<int>v)):
            return False
        if row.kind < PIECE:
            return row.set_size == 0
        list_piece(g, <int>v, &self.scratch)
        set_marks(g, &self.scratch, 1)
        for i in range(row.set_size):
            u = chosen[i]
            fits = fits and 0 <= u < g.numbered and g.marks[u] == 1
            if fits:
                weight += g.nodes[u].weight
                g.marks[u] = 0
                for j in range(g.nodes[u].degree):
                    g.marks[g.nodes[u].row[j].head] = 0
        set_marks(g, &self.scratch, 0)
        return fits and (weight >= row.value if row.set_size else row.kind == PIECE)

    cdef bint follow_journal(self, const StoredStep* row, const int* journal) except -1 nogil:
        """Take a stored step by replaying its edits, with no rules. False if they do not fit the graph."""
        cdef UndoableGraph* g = &self.r.g
        cdef const int* trail = journal + row.journal_size
        if not (replay(g, journal, row.journal_size) and is_trail(trail, row.trail_size, g.numbered)):
            return False
        extend(&g.trail, trail, row.trail_size)
        g.gain = row.gain
        return True

    cdef bint go_on(self, int i, const StoredStep* row, const int* lists) except -1 nogil:
        """Make the stored step the solver's step i. False if it does not fit."""
        cdef bint is_new = i == self.depth or not self.is_on(i, row, lists)
        if is_new:
            self.cut_path(i)
            if not self.can_take(row, lists):
                return False
            self.new_step(<int>row.kind, <int>row.vertex, 0).has_mirrors = row.has_mirrors != 0
        cdef Step* step = &self.path[i]
        step.kind, step.value, step.chosen.size = <int>row.kind, row.value, 0
        extend(&step.chosen, lists, row.set_size)
        if is_new and row.has_journal:
            return self.follow_journal(row, lists + row.set_size)
        if is_new:
            self.follow(step)
        return True

    def go_to(self, rows, all_lists):
        """Follow a `Path` whose form has been checked. False if it does not fit the graph."""
        cdef const StoredStep* steps = <StoredStep*>address(rows, 8)
        cdef const int* lists = <int*>address(all_lists, sizeof(int))
        cdef int i = 0, depth = len(rows)
        with nogil:
            while i < depth and self.go_on(i, &steps[i], lists):
                lists += steps[i].set_size + steps[i].journal_size + steps[i].trail_size
                i += 1
            self.cut_path(i)
        return i == depth

    cdef void cut_path(self, int depth) noexcept nogil:
        if depth < self.depth:
            rewind(&self.r.g, self.path[depth].before)
            self.depth = depth

    def position(self):
        """The arguments with which `go_to` leads here."""
        rows = np.empty((self.depth, sizeof(StoredStep) // 8), np.int64)
        cdef StoredStep* steps = <StoredStep*>address(rows, 8)
        cdef UndoableGraph* g = &self.r.g
        cdef Step* step
        cdef Moment after
        cdef Py_ssize_t edits, records
        cdef int i
        self.scratch.size = 0
        for i in range(self.depth):
            step, after = &self.path[i], self.moment_after(i)
            edits = after.journal_size - step.before.journal_size
            records = after.trail_size - step.before.trail_size if edits else 0
            steps[i] = StoredStep(
                step.kind, step.vertex, step.check, step.value, step.has_mirrors,
                g.keeps_journal and step.kind != PIECE, after.gain, step.chosen.size, edits, records,
            )
            extend(&self.scratch, step.chosen.items, step.chosen.size)
            extend(&self.scratch, g.journal.items + step.before.journal_size, edits)
            extend(&self.scratch, g.trail.items + step.before.trail_size, records)
        return rows, to_array(np, self.scratch.items, self.scratch.size)

    def states(self):
        """Each input vertex's trail state over all solutions below this node, which must be in no piece."""
        cdef UndoableGraph* g = &self.r.g
        array = np.zeros(g.numbered, np.uint8)
        array[to_array(np, g.members, g.n)] = UNDECIDED
        follow_trail(g.trail.items, 0, g.trail.size, <unsigned char*>address(array, 1))
        return array[: self.input_size]

    def search(self, int64_t best, int64_t budget):
        """Returns ``(a set heavier than best or None, whether more is left, work, branches)``."""
        cdef int64_t start = self.r.g.work
        cdef bint more = True
        self.best, self.branches = best, 0
        with nogil:
            while more and self.r.g.work - start < max(budget, 1):
                more = self.descend() or self.backtrack()
                obey_watch(&self.r)
        found = to_array(np, self.best_set.items, self.best_set.size) if self.best > best else None
        return found, more, self.r.g.work - start, self.branches

    def bound(self):
        """An upper bound on the solutions below the present node, which must be in no piece."""
        cdef int64_t bound
        with nogil:
            bound = cover_bound(&self.cover, &self.r.g, 0, &self.r.watch)
        return self.r.g.gain + bound

    @property
    def work(self):
        return self.r.g.work
