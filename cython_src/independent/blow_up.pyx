"""Reduces a graph by the local rules and cyclic blow-up (Gellner, Lamm, Schulz, Strash and Zavalnij).

Where no rule applies, a struction that adds vertices often lets the rules take away more. Each is tried,
and is undone unless the graph ends up smaller. A centre waits at a stage, which says how many vertices its
struction may add. The stages that add the fewest come first.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from base.buffers cimport to_array
from base.int_list cimport IntList, pop, push
from base.watch cimport watch_until
from independent.local_rules cimport (
    SIMPLICIAL, SINGLE_EDGE, STRUCTION, TRANSFER, TWIN, USUAL_RULES, Rules, exhaust
)
from independent.reducer cimport Reducer, load, obey_watch, release_reducer, survey
from independent.struction cimport Struction, apply_struction, plan_struction
from independent.undoable_graph cimport (
    Moment, Node, UndoableGraph, forget_edit, free_row, now, remainder, rewind
)

import numpy as np

RULES = {
    "simplicial": SIMPLICIAL,
    "single edge": SINGLE_EDGE,
    "twin": TWIN,
    "transfer": TRANSFER,
    "struction": STRUCTION,
}


cdef enum:
    MOST_STAGES = 8


@cython.final
cdef class BlowUp:
    """The reduced graph depends only on the input and the number of `attempts`, however calls split them."""

    cdef Reducer r
    cdef Struction struction
    cdef Rules rules
    cdef int input_size
    cdef int stages
    cdef int growths[MOST_STAGES]  # by stage: the most vertices that a struction may add
    cdef IntList sweep[MOST_STAGES]  # by stage: the centres that the present sweep has yet to try
    cdef IntList waiting[MOST_STAGES]  # by stage: the centres of the next sweep
    cdef bint has_begun  # whether the centres have been scheduled, which only blow-up needs
    cdef readonly int64_t attempts

    def __init__(
        self, adjacency, weights, tuning, double deadline, int rules=USUAL_RULES, limits=None,
        bint keeps_transcript=False
    ):
        """Applies the `rules`, a sum of values of RULES.

        `limits` replace the tuning's: the highest degree of a struction's centre, and its edges per vertex.
        """
        cdef int i
        degree, edges = limits or (tuning.blow_up_struction_degree, tuning.blow_up_edges_per_vertex)
        self.rules, self.input_size = Rules(rules, degree, edges), adjacency.n
        self.stages = min(len(tuning.blow_up_growths), <int>MOST_STAGES)
        for i in range(self.stages):
            self.growths[i] = tuning.blow_up_growths[i]
        self.r.watch, self.r.keeps_transcript = watch_until(deadline), keeps_transcript
        load(&self.r, adjacency, weights)
        with nogil:
            exhaust(&self.r, &self.struction, self.rules)

    def __dealloc__(self):
        cdef int stage
        release_reducer(&self.r)
        for stage in range(MOST_STAGES):
            free(self.sweep[stage].items)
            free(self.waiting[stage].items)

    cdef inline int schedule(self, int v, int stage) except -1 nogil:
        cdef Node* node = &self.r.g.nodes[v]
        if not node.live or node.stage == stage + 1 or stage >= self.stages:
            return 0
        node.stage = stage + 1
        return push(&self.waiting[stage], v)

    cdef int accept(self) except -1 nogil:
        """Make the edits final, and schedule the centres near them, where blow-up may now succeed."""
        cdef UndoableGraph* g = &self.r.g
        cdef int i, v
        while g.log.size:
            v = forget_edit(g)
            self.schedule(v, 0)
            for i in range(g.nodes[v].degree):
                self.schedule(g.nodes[v].row[i].head, 0)
            g.work += 20 + 2 * g.nodes[v].degree
            if not g.nodes[v].live:
                free_row(&g.nodes[v])
            obey_watch(&self.r)
        return 0

    cdef int next_centre(self, int* its_stage) noexcept nogil:
        """The next centre to try, or -1 if none waits.

        Centres come in sweeps, since staying near the last success builds a dense region that stops the rest.
        """
        cdef Node* nodes = self.r.g.nodes
        cdef int v, stage = 0
        while stage < self.stages:
            if not self.sweep[stage].size:
                self.sweep[stage], self.waiting[stage] = self.waiting[stage], self.sweep[stage]
            if not self.sweep[stage].size:
                stage += 1
                continue
            v = pop(&self.sweep[stage])
            if nodes[v].live and nodes[v].stage == stage + 1:
                nodes[v].stage, its_stage[0] = 0, stage
                return v
        return -1

    cdef inline int64_t size(self) noexcept nogil:
        """The graph's size in edges, with each vertex counted as several. An attempt has to lower it."""
        return <int64_t>self.rules.edges_per_vertex * self.r.g.n + self.r.g.edges

    cdef int attempt(self, int v, int stage) except -1 nogil:
        """Try a struction at v without transfers and then with them, since each way shrinks other graphs."""
        cdef Moment before = now(&self.r.g)
        cdef Py_ssize_t told = self.r.transcript.size
        cdef int64_t size = self.size()
        cdef Rules rules = self.rules
        cdef int _turn
        for _turn in range(2):
            if not (survey(&self.r, v) and plan_struction(&self.r, &self.struction, self.growths[stage])):
                return self.schedule(v, stage + 1)
            apply_struction(&self.r, &self.struction)
            exhaust(&self.r, &self.struction, rules)
            if self.size() < size:
                return self.accept()
            rewind(&self.r.g, before)
            self.r.transcript.size = told
            rules.wanted ^= TRANSFER
        return 0

    def advance(self, int64_t credit, int64_t reward, double deadline, int64_t last_attempt=1 << 62):
        """Blow up until the work `credit` is used; each vertex saved earns `reward` more.

        Returns whether there may be more to try. After an exception, only `reduction` may be called.
        """
        cdef UndoableGraph* g = &self.r.g
        cdef int64_t end, n = g.n
        cdef int i, stage = 0, v = 0
        self.r.watch = watch_until(deadline)
        with nogil:
            if not self.has_begun:
                self.has_begun = True
                for i in range(g.n):
                    self.schedule(g.members[i], 0)
                self.accept()
            end = g.work + credit
            while g.work < end + reward * (n - g.n) and self.attempts < last_attempt:
                v = self.next_centre(&stage)
                if v < 0:
                    break
                self.attempts += 1
                self.attempt(v, stage)
                obey_watch(&self.r)
        return v >= 0 and g.n > 0

    @property
    def n(self):
        return self.r.g.n

    @property
    def work(self):
        return self.r.g.work

    def transcript(self):
        """What the rules have done, as reducer.pxd lays it out. It is empty unless `keeps_transcript`."""
        return to_array(np, self.r.transcript.items, self.r.transcript.size)

    def reduction(self):
        """``(adjacency, weights, gain, n, kept, numbered, trail)``, the fields of a `Reduction`."""
        cdef UndoableGraph* g = &self.r.g
        kept, trail = to_array(np, g.members, g.n), to_array(np, g.trail.items, g.trail.size)
        return (*remainder(g, &self.r.watch), g.gain, self.input_size, kept, g.numbered, trail)
