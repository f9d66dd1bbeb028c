"""Applies the search's own local rules and cyclic blow-up, and writes the step that justifies each."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from base.bitset cimport Word, lowest
from base.buffers cimport to_array
from base.sorting cimport sort_vertices
from base.watch cimport watch_until
from certificate.text cimport COVER, MERGE, REPLACE, STRUCTION, Text, put, put_set, put_two, take_bytes
from independent.centres cimport (
    Centres, accept, measure, next_centre, release_centres, schedule, schedule_all, set_growths
)
from base.int_list cimport IntList, pop, push
from independent.local_rules cimport drop_replaceable, merge_twin, remove_simplicial, transfer_weight
from independent.reducer cimport WIDEST, Reducer, dequeue, load, obey_watch, release_reducer, survey
from independent.struction cimport Struction, apply_struction, edge_growth, plan_struction
from independent.undoable_graph cimport Moment, UndoableGraph, now, remainder, rewind

import numpy as np


@cython.final
cdef class ReductionProof:
    """The proof numbers a vertex anew when it loses an edge, so its names are not the graph's."""

    cdef Reducer r
    cdef Struction struction
    cdef Text text
    cdef IntList names  # by vertex of the graph
    cdef IntList renamed  # pairs of a vertex and its former name
    cdef int named  # the proof's next name
    cdef int struction_degree, edges_a_vertex
    cdef Centres centres

    def __init__(self, adjacency, weights, tuning, tuple limits, double deadline):
        """The `limits` of a struction are as in `Rules`: its degree, and its edges a vertex."""
        cdef int v
        self.struction_degree, self.edges_a_vertex = limits
        set_growths(&self.centres, tuning.blow_up_growths)
        self.r.watch, self.named = watch_until(deadline), adjacency.n
        load(&self.r, adjacency, weights)
        with nogil:
            for v in range(self.named):
                push(&self.names, v)
            self.exhaust(False)

    def __dealloc__(self):
        release_reducer(&self.r)
        release_centres(&self.centres)
        free(self.text.data)
        free(self.names.items)
        free(self.renamed.items)

    cdef int put_around(self, Word places, bint with_centre) except -1 nogil:
        cdef int listed[WIDEST + 1]
        cdef int count = with_centre
        listed[0] = self.names.items[self.r.around.centre]
        while places:
            listed[count] = self.names.items[self.r.around.vertices[lowest(places)]]
            count += 1
            places &= places - 1
        sort_vertices(listed, count)
        return put_set(&self.text, listed, count)

    cdef int put_merge(self, int u) except -1 nogil:
        put(&self.text, MERGE)
        return put_two(&self.text, self.names.items[u], self.names.items[self.r.around.centre])

    cdef int put_struction(self) except -1 nogil:
        cdef int i
        put_two(&self.text, STRUCTION, self.names.items[self.r.around.centre])
        put(&self.text, self.struction.count)
        for i in range(self.struction.count):
            self.put_around(self.struction.choices[i].members, False)
            push(&self.names, self.named + i)
        self.named += self.struction.count
        return apply_struction(&self.r, &self.struction)

    cdef int examine(self, int v, bint transfers) except -1 nogil:
        cdef Reducer* r = &self.r
        cdef int64_t weight = r.g.nodes[v].weight
        cdef int i, u
        if not survey(r, v):
            return 0
        if remove_simplicial(r):
            put_two(&self.text, COVER, weight)
            return self.put_around(~<Word>0 >> (64 - r.around.size) if r.around.size else 0, True)
        if drop_replaceable(r):
            for i in range(r.around.size):
                u = r.around.vertices[i]
                if r.g.nodes[u].live:
                    continue
                if r.around.apart[i]:
                    put(&self.text, REPLACE)
                    put_two(&self.text, self.names.items[u], self.names.items[v])
                else:
                    self.put_merge(u)
            return 0
        if transfers and transfer_weight(r):
            u = r.g.trail.items[r.g.trail.size - 2]
            self.put_merge(u)
            push(&self.renamed, u)
            push(&self.renamed, self.names.items[u])
            self.names.items[u] = self.named
            self.named += 1
        elif merge_twin(r):
            self.put_merge(r.g.trail.items[r.g.trail.size - 4])
        elif r.around.size <= self.struction_degree and plan_struction(r, &self.struction, -1):
            i = r.around.size + 1 - self.struction.count
            if edge_growth(r, &self.struction) <= <int64_t>self.edges_a_vertex * i:
                self.put_struction()
        return 0

    cdef int exhaust(self, bint transfers) except -1 nogil:
        cdef int v = dequeue(&self.r)
        while v >= 0:
            self.examine(v, transfers)
            obey_watch(&self.r)
            v = dequeue(&self.r)
        return 0

    cdef int attempt(self, int v, int stage) except -1 nogil:
        """As in `blow_up.pyx`. What is undone leaves the text too."""
        cdef UndoableGraph* g = &self.r.g
        cdef Moment before = now(g)
        cdef int64_t size = measure(g, self.edges_a_vertex)
        cdef Py_ssize_t written = self.text.size
        cdef int transfers, name, named = self.named, growth = self.centres.growths[stage]
        for transfers in range(2):
            if not (survey(&self.r, v) and plan_struction(&self.r, &self.struction, growth)):
                return schedule(&self.centres, g, v, stage + 1)
            self.put_struction()
            self.exhaust(transfers)
            if measure(g, self.edges_a_vertex) < size:
                self.renamed.size = g.trail.size = 0
                return accept(&self.centres, &self.r)
            rewind(g, before)
            while self.renamed.size:
                name = pop(&self.renamed)
                self.names.items[pop(&self.renamed)] = name
            self.text.size, self.names.size, self.named = written, g.numbered, named
        return 0

    def blow_up(self, int64_t credit, int64_t reward):
        """Until the work `credit` is used; each vertex saved earns `reward` more."""
        cdef UndoableGraph* g = &self.r.g
        cdef int64_t end = g.work + credit, n = g.n
        cdef int v, stage = 0
        with nogil:
            schedule_all(&self.centres, &self.r)
            while g.work < end + reward * (n - g.n):
                v = next_centre(&self.centres, g, &stage)
                if v < 0:
                    break
                self.attempt(v, stage)
                obey_watch(&self.r)

    @property
    def work(self):
        return self.r.g.work

    def result(self):
        """``(text, gain, names, adjacency, weights)``: the steps, and the graph that they leave."""
        cdef UndoableGraph* g = &self.r.g
        names = to_array(np, self.names.items, self.names.size)[to_array(np, g.members, g.n)]
        return (take_bytes(&self.text), g.gain, names, *remainder(g, &self.r.watch))
