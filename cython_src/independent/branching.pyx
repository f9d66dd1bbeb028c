"""Branch-and-reduce: a depth-first search that applies the local rules and splits components at every node.

The search is a path of steps, never a recursion, so it can stop anywhere and go on in any other solver.
Undoing is exact, so a path always gives the same graph. A solver keeps the path that it was last on, and
replays only what differs; that is not counted as work, since it depends on which solver is asked.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from base.buffers cimport address, to_array
from base.watch cimport watch_until
from independent.cover_bound cimport Cover, bound_of_marked, cover_bound, release_cover
from base.int_list cimport IntList, make_room, push, resized
from independent.local_rules cimport USUAL_RULES, Rules, exhaust
from independent.mirrors cimport branch_on
from independent.pieces cimport in_smallest_piece, list_piece, set_marks
from independent.reducer cimport Reducer, load, obey_watch, release_reducer
from independent.struction cimport Struction
from independent.undoable_graph cimport (
    JOINS_UNLESS, Moment, Node, UndoableGraph, follow_trail, hide_vertex, now, record, remove_vertex, rewind
)

import numpy as np


cpdef enum Kind:  # of a step; checkpoints hold these numbers
    BOTH = 0  # the vertex is dropped, and taking it is still to come
    DROP = 1
    TAKE = 2
    PIECE = 3  # the steps below search only the vertex's component, for a set heavier than `value`
    SOLVED = 4  # the step's set is an optimum of the vertex's component


cdef struct StoredStep:  # a row of a path as an array; the sets are in an array of their own
    int64_t kind
    int64_t vertex
    int64_t check
    int64_t value
    int64_t set_size


cdef struct Step:
    int kind
    int vertex
    int64_t check  # a digest of the graph before it
    int64_t value  # of a branch: a bound on both sides, with the gain so far
    IntList chosen  # of a piece: the best set found, if any
    Moment before
    int numbered  # as it was before
    int piece  # the innermost PIECE step up to and including this one, or -1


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

    def __init__(self, adjacency, weights, tuning, double deadline):
        self.rules = Rules(USUAL_RULES, tuning.search_struction_degree, tuning.search_edges_a_vertex)
        self.cover.widest, self.cover.most_work = tuning.widest_tested_clique, tuning.most_conflict_work
        self.input_size = adjacency.n
        self.r.watch = watch_until(deadline)
        load(&self.r, adjacency, weights)
        with nogil:
            exhaust(&self.r, &self.struction, self.rules)

    def stop_at(self, double deadline):
        """In place of the last deadline."""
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
        step.kind, step.vertex, step.value, step.check = kind, v, value, self.digest(v)
        step.chosen.size, step.before, step.numbered = 0, now(&self.r.g), self.r.g.numbered
        self.depth += 1
        return step

    cdef int follow(self, Step* step) except -1 nogil:
        """Take the last step of the path, from the graph as it was before it."""
        cdef UndoableGraph* g = &self.r.g
        cdef int i
        step.piece = self.path[self.depth - 2].piece if self.depth > 1 else -1
        if step.kind == PIECE:
            step.piece = self.depth - 1
            list_piece(g, step.vertex, &self.scratch)
            set_marks(g, &self.scratch, 1)
            for i in reversed(range(g.n)):
                if not g.marks[g.members[i]]:
                    hide_vertex(g, g.members[i])
            set_marks(g, &self.scratch, 0)
        elif step.kind == SOLVED:
            list_piece(g, step.vertex, &self.scratch)
            for i in range(self.scratch.size):
                remove_vertex(g, self.scratch.items[i])
            for i in range(step.chosen.size):
                g.gain += g.nodes[step.chosen.items[i]].weight
                record(g, step.chosen.items[i], JOINS_UNLESS, NULL, 0)
        else:
            branch_on(&self.r, &self.struction, step.vertex, step.kind == TAKE)
        return exhaust(&self.r, &self.struction, self.rules)

    cdef bint backtrack(self) except -1 nogil:
        """Go to the next node. False if there is none."""
        cdef Step* step
        while self.depth:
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
        """No vertex is left. What the trail has taken is the best set of the piece, or of the whole."""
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
        """Of those of high degree, the one whose neighbours come nearest to being reduced without it."""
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
        bound -= bound_of_marked(&self.cover, g)  # what is left is the most that the rest can give
        set_marks(g, &self.scratch, 0)
        self.follow(self.new_step(PIECE, v, max(best - bound, 0)))
        return True

    # Paths as arrays

    cdef bint is_on(self, Step* step, const StoredStep* row, const int[::1] chosen) noexcept:
        """Whether both lead to one graph."""
        cdef Py_ssize_t i
        if step.vertex != row.vertex or max(step.kind, <int>DROP) != max(row.kind, <int>DROP):
            return False
        if step.kind != SOLVED:
            return True
        for i in range(min(step.chosen.size, chosen.shape[0])):
            if step.chosen.items[i] != chosen[i]:
                return False
        return step.chosen.size == chosen.shape[0]

    cdef bint can_take(self, const StoredStep* row, const int[::1] chosen) except -1:
        """Whether a stored step fits the graph, and its set is an independent one of the piece."""
        cdef UndoableGraph* g = &self.r.g
        cdef int64_t v = row.vertex, weight = 0
        cdef int i, j, u
        cdef bint fits = True
        if not (0 <= v < g.numbered and g.nodes[v].live and row.check == self.digest(<int>v)):
            return False
        if row.kind < PIECE:
            return chosen.shape[0] == 0
        list_piece(g, <int>v, &self.scratch)
        set_marks(g, &self.scratch, 1)
        for i in range(chosen.shape[0]):
            u = chosen[i]
            fits = fits and 0 <= u < g.numbered and g.marks[u] == 1
            if fits:
                weight += g.nodes[u].weight
                g.marks[u] = 0
                for j in range(g.nodes[u].degree):
                    g.marks[g.nodes[u].row[j].head] = 0
        set_marks(g, &self.scratch, 0)
        return fits and (weight >= row.value if chosen.shape[0] else row.kind == PIECE)

    def go_to(self, rows, const int[::1] sets):
        """Follow a path of known kinds of step whose sets add up to `sets`. False if it does not fit."""
        cdef const StoredStep* steps = <StoredStep*>address(rows, 8)
        cdef Py_ssize_t at = 0, j
        cdef int i, depth = len(rows)
        cdef Step* step
        cdef const int[::1] chosen
        cdef bint is_new
        for i in range(depth):
            chosen = sets[at : at + steps[i].set_size]
            at += chosen.shape[0]
            is_new = i == self.depth or not self.is_on(&self.path[i], &steps[i], chosen)
            if is_new:
                self.cut_path(i)
                if not self.can_take(&steps[i], chosen):
                    return False
                self.new_step(BOTH, <int>steps[i].vertex, 0)
            step = &self.path[i]
            step.kind, step.value, step.chosen.size = <int>steps[i].kind, steps[i].value, 0
            for j in range(chosen.shape[0]):
                push(&step.chosen, chosen[j])
            if is_new:
                with nogil:
                    self.follow(step)
        self.cut_path(depth)
        return True

    cdef void cut_path(self, int depth) noexcept nogil:
        if depth < self.depth:
            rewind(&self.r.g, self.path[depth].before)
            self.depth = depth

    def position(self):
        """The arguments with which `go_to` leads here."""
        rows = np.empty((self.depth, sizeof(StoredStep) // 8), np.int64)
        cdef StoredStep* steps = <StoredStep*>address(rows, 8)
        cdef Step* step
        cdef Py_ssize_t i, j
        self.scratch.size = 0
        for i in range(self.depth):
            step = &self.path[i]
            steps[i] = StoredStep(step.kind, step.vertex, step.check, step.value, step.chosen.size)
            for j in range(step.chosen.size):
                push(&self.scratch, step.chosen.items[j])
        return rows, to_array(np, self.scratch.items, self.scratch.size)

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
        """Of the solutions below the present node, which must be in no piece."""
        cdef int64_t bound
        with nogil:
            bound = cover_bound(&self.cover, &self.r.g, 0, &self.r.watch)
        return self.r.g.gain + bound

    @property
    def work(self):
        return self.r.g.work
