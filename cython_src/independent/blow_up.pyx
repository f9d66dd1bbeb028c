"""Kernelisation by the local rules and cyclic blow-up (Gellner, Lamm, Schulz, Strash and Zavalnij).

Where no rule applies, a struction that adds vertices often lets the rules take away more. Each is tried,
those that add the fewest first, and is undone unless the graph ends up smaller.
"""

cimport cython
from libc.stdint cimport int64_t

from base.buffers cimport to_array
from base.watch cimport watch_until
from independent.centres cimport (
    Centres, accept, measure, next_centre, release_centres, schedule, schedule_all, set_growths
)
from independent.local_rules cimport (
    SIMPLICIAL, SINGLE_EDGE, STRUCTION, TRANSFER, TWIN, USUAL_RULES, Rules, exhaust
)
from independent.reducer cimport Reducer, load, obey_watch, release_reducer, survey
from independent.struction cimport Struction, apply_struction, plan_struction
from independent.undoable_graph cimport Moment, UndoableGraph, follow_trail, now, remainder, rewind

import numpy as np

RULES = {
    "simplicial": SIMPLICIAL,
    "single edge": SINGLE_EDGE,
    "twin": TWIN,
    "transfer": TRANSFER,
    "struction": STRUCTION,
}


@cython.final
cdef class Kerneliser:
    """The graph depends only on the input and the number of `attempts`, however they were sliced."""

    cdef Reducer r
    cdef Struction struction
    cdef Rules rules
    cdef int input_size
    cdef Centres centres
    cdef readonly int64_t attempts
    cdef readonly int n_before_blow_up

    def __init__(self, adjacency, weights, tuning, double deadline, int rules=USUAL_RULES):
        """Applies the `rules`, a sum of values of RULES."""
        self.rules = Rules(rules, tuning.kernel_struction_degree, tuning.kernel_edges_a_vertex)
        self.input_size = adjacency.n
        set_growths(&self.centres, tuning.blow_up_growths)
        self.r.watch = watch_until(deadline)
        load(&self.r, adjacency, weights)
        with nogil:
            exhaust(&self.r, &self.struction, self.rules)
            schedule_all(&self.centres, &self.r)
        self.n_before_blow_up = self.r.g.n

    def __dealloc__(self):
        release_reducer(&self.r)
        release_centres(&self.centres)

    cdef int attempt(self, int v, int stage) except -1 nogil:
        """First without transfers and then with them: each shrinks graphs that the other does not."""
        cdef Moment before = now(&self.r.g)
        cdef int64_t size = measure(&self.r.g, self.rules.edges_a_vertex)
        cdef Rules rules = self.rules
        cdef int _turn, growth = self.centres.growths[stage]
        for _turn in range(2):
            if not (survey(&self.r, v) and plan_struction(&self.r, &self.struction, growth)):
                return schedule(&self.centres, &self.r.g, v, stage + 1)
            apply_struction(&self.r, &self.struction)
            exhaust(&self.r, &self.struction, rules)
            if measure(&self.r.g, self.rules.edges_a_vertex) < size:
                return accept(&self.centres, &self.r)
            rewind(&self.r.g, before)
            rules.wanted ^= TRANSFER
        return 0

    def advance(self, int64_t credit, int64_t reward, double deadline, int64_t last_attempt=1 << 62):
        """Blow up until the work `credit` is used; each vertex saved earns `reward` more.

        Returns whether there may be more to try. After an exception, only `kernel` may be called.
        """
        cdef UndoableGraph* g = &self.r.g
        cdef int64_t end = g.work + credit, n = g.n
        cdef int stage = 0, v = 0
        self.r.watch = watch_until(deadline)
        with nogil:
            while g.work < end + reward * (n - g.n) and self.attempts < last_attempt:
                v = next_centre(&self.centres, g, &stage)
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

    def kernel(self):
        """``(adjacency, weights, gain, n, kept, numbered, trail)``, as in `kernelisation.Kernel`."""
        cdef UndoableGraph* g = &self.r.g
        kept, trail = to_array(np, g.members, g.n), to_array(np, g.trail.items, g.trail.size)
        return (*remainder(g, &self.r.watch), g.gain, self.input_size, kept, g.numbered, trail)


def lift(const int[::1] trail, unsigned char[::1] chosen):
    """Turn an independent set of the kept vertices, in place, into one of the input."""
    if trail.shape[0]:
        with nogil:
            follow_trail(&trail[0], 0, trail.shape[0], &chosen[0])
