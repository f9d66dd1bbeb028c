"""A small SAT solver with clause learning, which works in slices and explains failed assumptions.

Literals are as in clauses.pxd. All the assumptions share level 1, so a restart does not repeat them.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from base.buffers cimport to_array
from independent.activity_heap cimport (
    ActivityHeap, activate, add_variable, decay, insert, pop_most_active, release_heap, reserve_heap
)
from independent.clauses cimport (
    GLUE, HEADER, NO_CLAUSE, SIZE, Clauses, Variable, antecedents, assign, forget_learnt, propagate,
    release_clauses, reserve_variables, store
)
from base.int_list cimport IntList, pop, push
from base.watch cimport Watch, tick, watch_until

import numpy as np


cpdef enum Answer:
    UNKNOWN = 0
    SATISFIED = 1
    REFUTED = 2

cdef enum:
    IN_CLAUSE = 1  # this and NOT_IMPLIED are the values of `Variable.seen`
    NOT_IMPLIED = 2
    DEEPEST_REASON = 30  # the longest chain of reasons that clause minimisation follows
    GLUES = 64


@cython.final
cdef class SatSolver:
    cdef Clauses c
    cdef ActivityHeap order
    cdef IntList assumptions
    cdef IntList learnt  # the clause being learnt, or after REFUTED the core
    cdef IntList marked  # the variables that are `seen`
    cdef bint is_contradictory
    cdef int64_t restart_unit, forget_unit
    cdef int64_t restarts, luby, next_restart, forgettings, next_forgetting
    cdef readonly int64_t conflicts

    def __init__(self, tuning):
        self.restart_unit, self.forget_unit = tuning.conflicts_per_restart, tuning.conflicts_to_forget
        self.order.bump = self.restarts = self.luby = 1
        self.next_forgetting = self.forget_unit

    def __dealloc__(self):
        release_clauses(&self.c)
        release_heap(&self.order)
        free(self.assumptions.items)
        free(self.learnt.items)
        free(self.marked.items)

    def add_variables(self, int count):
        """Add `count` variables, and return the number of the first."""
        cdef int _i
        if <int64_t>self.c.count + count >= 1 << 28:
            raise MemoryError("too many variables")
        if self.c.count + count > self.c.capacity:
            reserve_heap(&self.order, (self.c.count + count) * 3 // 2)
            reserve_variables(&self.c, (self.c.count + count) * 3 // 2)
        for _i in range(count):
            add_variable(&self.order)
        self.c.count += count
        self.c.work += 50 * <int64_t>count
        return self.c.count - count

    def add_clauses(self, const int64_t[::1] offsets, const int[::1] literals, double deadline):
        """Add the clauses, which are given as compressed rows. No clause may have a variable twice."""
        cdef Py_ssize_t i
        cdef int64_t e
        cdef bint is_true
        cdef Watch watch = watch_until(deadline)
        with nogil:
            self.backjump(0)
            for i in range(offsets.shape[0] - 1):
                tick(&watch, 30 + offsets[i + 1] - offsets[i])
                self.learnt.size, is_true = 0, False
                for e in range(offsets[i], offsets[i + 1]):
                    is_true |= self.c.values[literals[e]] > 0
                    if not self.c.values[literals[e]]:
                        push(&self.learnt, literals[e])
                if is_true:
                    continue
                if self.learnt.size > 1:
                    store(&self.c, self.learnt.items, <int>self.learnt.size, 0)
                elif self.learnt.size:
                    assign(&self.c, self.learnt.items[0], NO_CLAUSE)
                else:
                    self.is_contradictory = True

    def assume(self, const int[::1] literals):
        """Replace the assumptions. No variable may be among them twice."""
        cdef Py_ssize_t i
        self.backjump(0)
        self.assumptions.size = 0
        for i in range(literals.shape[0]):
            push(&self.assumptions, literals[i])

    cdef void backjump(self, int level) noexcept nogil:
        cdef Clauses* c = &self.c
        cdef int literal
        if c.level_starts.size <= level:
            return
        c.work += 10 * (c.assigned - c.level_starts.items[level])
        while c.assigned > c.level_starts.items[level]:
            c.assigned -= 1
            literal = c.trail[c.assigned]
            c.values[literal] = c.values[literal ^ 1] = 0
            c.variables[literal >> 1].was_negated = literal & 1
            insert(&self.order, literal >> 1)
        c.propagated, c.level_starts.size = c.assigned, level

    # Conflicts

    cdef inline bint mark(self, int v, int how) except -1 nogil:
        """Set v's `seen`, unless it is set already or v is of level 0. Returns whether it did."""
        if self.c.variables[v].seen or not self.c.variables[v].level:
            return False
        self.c.variables[v].seen = how
        push(&self.marked, v)
        return True

    cdef void unmark(self) noexcept nogil:
        while self.marked.size:
            self.c.variables[pop(&self.marked)].seen = 0

    cdef bint is_implied(self, int v, int depth) except -1 nogil:
        """Whether the rest of the learnt clause implies the value of v."""
        cdef Variable* variable
        cdef int i, count, room
        cdef bint implied
        if self.c.variables[v].reason == NO_CLAUSE or depth > DEEPEST_REASON:
            return False
        cdef const int* literals = antecedents(&self.c, self.c.variables[v].reason, &count, &room)
        for i in range(count):
            variable = &self.c.variables[literals[i] >> 1]
            if variable.level and not variable.seen:
                implied = self.is_implied(literals[i] >> 1, depth + 1)
                self.mark(literals[i] >> 1, IN_CLAUSE if implied else NOT_IMPLIED)
                self.c.work += 15
            if variable.seen == NOT_IMPLIED:
                return False
        return True

    cdef inline int resolve(self, int literal) except -1 nogil:
        """Take a false literal into the learnt clause. Returns 1 if it is new and of the present level."""
        if not self.mark(literal >> 1, IN_CLAUSE):
            return 0
        activate(&self.order, literal >> 1)
        self.c.work += 25
        if self.c.variables[literal >> 1].level == self.c.level_starts.size:
            return 1
        return push(&self.learnt, literal)

    cdef int analyse(self, int reason) except -1 nogil:
        """Make `learnt` the clause of the first unique implication point, which comes first in it."""
        cdef Clauses* c = &self.c
        cdef const int* literals
        cdef int i, count, room, at = c.assigned, kept = 1
        self.learnt.size = 0
        push(&self.learnt, 0)
        cdef int unresolved = self.resolve(c.false_literal)
        while True:
            literals = antecedents(c, reason, &count, &room)
            for i in range(count):
                unresolved += self.resolve(literals[i])
            at -= 1
            while not c.variables[c.trail[at] >> 1].seen:
                at -= 1
            unresolved -= 1
            if not unresolved:
                break
            reason = c.variables[c.trail[at] >> 1].reason
        self.learnt.items[0] = c.trail[at] ^ 1
        for i in range(1, self.learnt.size):
            self.learnt.items[kept] = self.learnt.items[i]
            kept += not self.is_implied(self.learnt.items[i] >> 1, 0)
        self.learnt.size = kept
        self.unmark()
        return 0

    cdef int learn(self) except -1 nogil:
        """Jump back to where the learnt clause gives its first literal."""
        cdef Clauses* c = &self.c
        cdef int* literals = self.learnt.items
        cdef int i, level, highest = 0, glue = 1, size = <int>self.learnt.size
        for i in range(1, size):
            level = c.variables[literals[i] >> 1].level
            if level > 1:
                glue += self.mark(c.trail[c.level_starts.items[level - 1]] >> 1, IN_CLAUSE)
            if level > highest:
                highest, literals[1], literals[i] = level, literals[i], literals[1]
        self.unmark()
        self.backjump(highest)
        assign(c, literals[0], store(c, literals, size, min(glue, GLUES - 1)) if size > 1 else NO_CLAUSE)
        decay(&self.order)
        self.conflicts += 1
        return 0

    cdef int find_core(self, int reason) except -1 nogil:
        """Make `learnt` the assumptions that led to a conflict at their own level."""
        cdef Clauses* c = &self.c
        cdef const int* literals
        cdef int i, count, room, v
        cdef Py_ssize_t done = 0
        self.learnt.size = 0
        self.mark(c.false_literal >> 1, IN_CLAUSE)
        while True:
            if reason != NO_CLAUSE:
                literals = antecedents(c, reason, &count, &room)
                for i in range(count):
                    self.mark(literals[i] >> 1, IN_CLAUSE)
            if done == self.marked.size:
                break
            v = self.marked.items[done]
            done += 1
            reason = c.variables[v].reason
            if reason == NO_CLAUSE:
                push(&self.learnt, 2 * v + (c.values[2 * v] < 0))
        self.unmark()
        return 0

    # The search

    cdef int forget(self) except -1 nogil:
        """Delete about half of the learnt clauses: those of the most glue, unless they are new."""
        cdef IntList* arena = &self.c.arena
        cdef Py_ssize_t counts[GLUES]
        cdef Py_ssize_t place = 0, learnt = 0, kept = 0
        cdef int glue = 0
        memset(counts, 0, sizeof(counts))
        while place < arena.size:
            counts[arena.items[place + GLUE]] += 1
            learnt += arena.items[place + GLUE] > 0
            place += HEADER + arena.items[place + SIZE]
        while glue < GLUES - 1 and (glue < 2 or 2 * (kept + counts[glue + 1]) <= learnt):
            glue += 1
            kept += counts[glue]
        self.backjump(0)
        self.forgettings += 1
        self.next_forgetting = self.conflicts + self.forget_unit * (8 + self.forgettings) // 8
        return forget_learnt(&self.c, glue, arena.size - arena.size // 8)

    cdef void restart(self) noexcept nogil:
        """Undo the decisions, and schedule the next restart by Luby's sequence."""
        self.backjump(1)
        self.next_restart = self.conflicts + self.restart_unit * self.luby
        if self.restarts & -self.restarts == self.luby:
            self.restarts, self.luby = self.restarts + 1, 1
        else:
            self.luby *= 2

    cdef bint make_assumptions(self) except -1 nogil:
        """Assign the assumptions at level 1. False if one is already false, and is then the whole core."""
        cdef Clauses* c = &self.c
        cdef Py_ssize_t i
        c.work += 5 * self.assumptions.size
        for i in range(self.assumptions.size):
            if c.values[self.assumptions.items[i]] < 0:
                self.learnt.size = 0
                push(&self.learnt, self.assumptions.items[i])
                return False
        push(&c.level_starts, c.assigned)
        for i in range(self.assumptions.size):
            if not c.values[self.assumptions.items[i]]:
                assign(c, self.assumptions.items[i], NO_CLAUSE)
        return True

    cdef int decide(self) except -1 nogil:
        cdef Clauses* c = &self.c
        cdef int v = pop_most_active(&self.order)
        while c.values[2 * v]:
            v = pop_most_active(&self.order)
            c.work += 100
        push(&c.level_starts, c.assigned)
        assign(c, 2 * v + c.variables[v].was_negated, NO_CLAUSE)
        c.work += 120
        return 0

    cdef int step(self) except -1 nogil:
        cdef Clauses* c = &self.c
        cdef int reason = NO_CLAUSE if self.is_contradictory else propagate(c)
        if self.is_contradictory or (reason != NO_CLAUSE and c.level_starts.size == 0):
            self.is_contradictory, self.learnt.size = True, 0
            return REFUTED
        if reason != NO_CLAUSE and c.level_starts.size == 1:
            self.find_core(reason)
            self.backjump(0)
            return REFUTED
        if reason != NO_CLAUSE:
            self.analyse(reason)
            self.learn()
        elif c.level_starts.size == 0:
            return UNKNOWN if self.make_assumptions() else REFUTED
        elif c.assigned == c.count:
            return SATISFIED
        elif self.conflicts >= self.next_forgetting:
            self.forget()
        elif self.conflicts >= self.next_restart:
            self.restart()
        else:
            self.decide()
        return UNKNOWN

    def solve(self, int64_t budget):
        """Go on for about `budget` work."""
        cdef int64_t end = self.c.work + max(budget, 1)
        cdef int answer = UNKNOWN
        with nogil:
            while answer == UNKNOWN and self.c.work < end:
                answer = self.step()
        return Answer(answer)

    def core(self):
        """After REFUTED: assumptions that cannot all hold."""
        return to_array(np, self.learnt.items, self.learnt.size)

    def model(self):
        """After SATISFIED: the true literals."""
        return to_array(np, self.c.trail, self.c.assigned)

    @property
    def work(self):
        return self.c.work
