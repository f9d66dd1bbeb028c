"""The first reductions of a graph whose heaviest independent set is wanted.

Each rule replaces the graph by a smaller one whose optimum is less by a known gain; why each is sound is
in docs/independent-sets.md. Weights of 1 stay 1, so an unweighted graph stays unweighted.

These rules run once on the user's graph, so they take near-linear time whatever its hubs, and cannot be
undone. Those of local_rules.pxd are stronger, and are undone at every node of a search.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from base.bitset cimport prefetch
from base.buffers cimport to_array
from base.watch cimport Watch, tick, watch_until
from base.int_list cimport IntList
from independent.shrinking_graph cimport (
    ShrinkingGraph, Vertex, adjacent, allocate, join, live_row, load, release, zeroed
)
from independent.trail cimport BRINGS, JOINS_UNLESS, add_record

import numpy as np

from nx_mct.adjacency import Adjacency


cdef enum:
    HEAVY = 1
    SIMPLICIAL = 2
    FOLD = 4
    HALF_FOLD = 8
    UNCONFINED = 16

RULES = {
    "heavy": HEAVY,
    "simplicial": SIMPLICIAL,
    "fold": FOLD,
    "half fold": HALF_FOLD,
    "unconfined": UNCONFINED,
}

cdef enum:
    NOBODY = -1
    IN_URGENT = 1
    IN_WAITING = 2

    # These limits keep the time near-linear.
    SMALL_DEGREE = 24  # the largest row whose pairs are tested, or that a half fold copies
    CONFINING_STEPS = 32  # the steps that the test for an unconfined vertex may take per neighbour
    CHANGED_ONE_IN = 16  # a vertex is examined again once one in so many of its neighbours has changed
    MOST_SWEEPS = 16


cdef struct Reach:
    int64_t stamp  # equals `Shrinker.stamp` if the vertex is in the confining set or next to it
    int64_t slack  # for a stamped vertex: its weight less that of its neighbours in the set


@cython.final
cdef class Shrinker:
    cdef ShrinkingGraph g
    cdef Watch watch
    cdef int rules
    cdef int64_t gain
    cdef unsigned char* queued
    cdef int* changes  # by vertex: the changes around it since it was last queued
    cdef int* urgent  # a stack of vertices of degree 2 or less
    cdef int urgent_count
    cdef int* waiting  # a ring of the queued vertices of higher degree
    cdef int64_t waiting_first, waiting_count
    cdef Reach* reach
    cdef int64_t stamp
    cdef int* frontier
    cdef int frontier_count
    cdef IntList trail

    def __dealloc__(self):
        release(&self.g)
        free(self.queued)
        free(self.changes)
        free(self.urgent)
        free(self.waiting)
        free(self.reach)
        free(self.frontier)
        free(self.trail.items)

    cdef int start(self, const int64_t[::1] weights) except -1 nogil:
        cdef int v, n = self.g.n
        self.queued = <unsigned char*>zeroed(n, 1)
        self.changes = <int*>zeroed(n, sizeof(int))
        self.urgent = <int*>zeroed(n, sizeof(int))
        self.waiting = <int*>zeroed(n, sizeof(int))
        self.reach = <Reach*>zeroed(n, sizeof(Reach))
        self.frontier = <int*>zeroed(n, sizeof(int))
        for v in range(n):
            load(&self.g, v, weights[v])
            self.account()
        return 0

    cdef inline int account(self) except -1 nogil:
        cdef int64_t steps = self.g.steps
        self.g.steps = 0
        return tick(&self.watch, 8 * steps + 8)  # most steps miss the cache

    # The queues

    cdef inline void enqueue(self, int v) noexcept nogil:
        cdef int64_t end = self.waiting_first + self.waiting_count
        if self.g.vertices[v].degree <= 2:
            if not self.queued[v] & IN_URGENT:
                self.queued[v] |= IN_URGENT
                self.urgent[self.urgent_count] = v
                self.urgent_count += 1
        elif not self.queued[v] & IN_WAITING:
            self.queued[v] |= IN_WAITING
            self.waiting[end if end < self.g.n else end - self.g.n] = v
            self.waiting_count += 1

    cdef inline void touch(self, int v) noexcept nogil:
        if self.g.vertices[v].degree >= 2 * CHANGED_ONE_IN:
            self.changes[v] += 1
            if self.changes[v] < self.g.vertices[v].degree // CHANGED_ONE_IN:
                return
            self.changes[v] = 0
        self.enqueue(v)

    cdef inline int first_neighbour(self, int v) noexcept nogil:
        return self.g.vertices[v].row[0] if self.g.vertices[v].length else v

    cdef inline int dequeue(self) noexcept nogil:
        cdef int v
        if self.urgent_count:
            self.urgent_count -= 1
            v = self.urgent[self.urgent_count]
            self.queued[v] &= ~IN_URGENT
            if self.urgent_count >= 8:  # on a large graph, waiting for memory is most of the time
                prefetch(&self.g.vertices[self.first_neighbour(self.urgent[self.urgent_count - 8])])
                prefetch(self.g.vertices[self.first_neighbour(self.urgent[self.urgent_count - 4])].row)
        else:
            v = self.waiting[self.waiting_first]
            self.waiting_first = self.waiting_first + 1 if self.waiting_first + 1 < self.g.n else 0
            self.waiting_count -= 1
            self.queued[v] &= ~IN_WAITING
        return v

    # Edits

    cdef void remove(self, int v) noexcept nogil:
        """Remove v. Its row then lists the neighbours that it had last, and no longer changes."""
        cdef int* row = live_row(&self.g, v)
        cdef int i
        self.g.live[v] = False
        self.g.live_count -= 1
        for i in range(self.g.vertices[v].degree):
            self.g.vertices[row[i]].degree -= 1
            self.touch(row[i])

    cdef void set_weight(self, int v, int64_t weight) noexcept nogil:
        cdef Vertex* vertex = &self.g.vertices[v]
        cdef int i
        if weight <= 0:
            self.remove(v)
        elif weight != vertex.weight:
            vertex.weight = weight
            self.touch(v)
            if vertex.degree <= SMALL_DEGREE:
                live_row(&self.g, v)
                for i in range(vertex.degree):
                    self.touch(vertex.row[i])

    cdef int take(self, int v) except -1 nogil:
        cdef Vertex* vertex = &self.g.vertices[v]
        cdef int i
        self.gain += vertex.weight
        self.remove(v)
        for i in range(vertex.degree):
            self.remove(vertex.row[i])
            self.account()
        return add_record(&self.trail, v, JOINS_UNLESS, NULL, 0)

    cdef int inherit(self, int heir, int v) except -1 nogil:
        """Join `heir` to every neighbour of v, which must not be one of them."""
        cdef int* row = live_row(&self.g, v)
        cdef int i
        for i in range(self.g.vertices[v].degree):
            join(&self.g, heir, row[i])
            self.touch(row[i])
            self.account()
        self.touch(heir)
        return 0

    # The rules. Each takes a live vertex whose row has no removed vertices, and a fold says if it applied.

    cdef bint is_heavy(self, int v) noexcept nogil:
        cdef Vertex* vertex = &self.g.vertices[v]
        cdef int64_t slack = vertex.weight
        cdef int i
        for i in range(vertex.degree):
            slack -= self.g.vertices[vertex.row[i]].weight
            if slack < 0:
                return False
        return True

    cdef bint is_simplicial(self, int v) noexcept nogil:
        cdef int* row = self.g.vertices[v].row
        cdef int i, j
        for i in range(1, self.g.vertices[v].degree):
            for j in range(i):
                if not adjacent(&self.g, row[i], row[j]):
                    return False
        return True

    cdef int remove_simplicial(self, int v) except -1 nogil:
        cdef Vertex* vertex = &self.g.vertices[v]
        cdef int i
        self.gain += vertex.weight
        self.remove(v)
        for i in range(vertex.degree):
            self.set_weight(vertex.row[i], self.g.vertices[vertex.row[i]].weight - vertex.weight)
        return add_record(&self.trail, v, JOINS_UNLESS, vertex.row, vertex.degree)

    cdef bint fold(self, int v, int x, int y) except -1 nogil:
        """Merge v with x and y, which must be its only neighbours and not adjacent, if the weights allow."""
        cdef Vertex* vertices = self.g.vertices
        cdef int64_t own = vertices[v].weight, merged = vertices[x].weight + vertices[y].weight - own
        if own < max(vertices[x].weight, vertices[y].weight) or merged <= 0:
            return False
        if vertices[x].degree > vertices[y].degree:
            x, y = y, x  # the shorter row moves
        self.gain += own
        self.remove(v)
        self.inherit(y, x)
        self.remove(x)
        self.set_weight(y, merged)
        add_record(&self.trail, v, JOINS_UNLESS, &y, 1)
        add_record(&self.trail, y, BRINGS, &x, 1)
        return True

    cdef bint half_fold(self, int v, int x, int y) except -1 nogil:
        """The fold for a vertex v of which just one of the two neighbours, x and y, is heavier than v."""
        cdef Vertex* vertices = self.g.vertices
        cdef int64_t own = vertices[v].weight
        if vertices[x].weight > vertices[y].weight:
            x, y = y, x
        if not vertices[x].weight <= own < vertices[y].weight or vertices[y].degree > SMALL_DEGREE:
            return False
        self.gain += own
        self.remove(v)
        self.inherit(x, y)
        self.set_weight(y, vertices[y].weight - own)
        add_record(&self.trail, v, JOINS_UNLESS, &y, 1)
        add_record(&self.trail, x, BRINGS, &y, 1)
        return True

    cdef inline void confine(self, int v) noexcept nogil:
        """Add v to the confining set."""
        cdef int* row = live_row(&self.g, v)
        cdef int64_t weight = self.g.vertices[v].weight, stamp = self.stamp
        cdef int i, u, count = self.frontier_count
        self.reach[v].stamp = stamp
        for i in range(self.g.vertices[v].degree):
            u = row[i]
            if self.reach[u].stamp != stamp:
                self.reach[u] = Reach(stamp, self.g.vertices[u].weight)
                self.frontier[count] = u
                count += 1
            self.reach[u].slack -= weight
        self.frontier_count = count

    cdef bint is_unconfined(self, int v) noexcept nogil:
        """Whether "every optimum has v" leads to a contradiction. The first round is domination."""
        cdef int64_t last_step = self.g.steps + CONFINING_STEPS * (<int64_t>self.g.vertices[v].degree + 1)
        cdef int64_t slack
        cdef Vertex* child
        cdef int i, j, x, outside, escape = NOBODY
        cdef bint grew = True
        self.stamp += 1
        self.frontier_count = 0
        self.confine(v)
        while grew:
            grew = False
            i = 0
            while i < self.frontier_count and self.g.steps < last_step:
                child, slack = &self.g.vertices[self.frontier[i]], self.reach[self.frontier[i]].slack
                i += 1
                self.g.steps += 1
                if slack < 0:
                    continue
                j = outside = 0
                while j < child.length and (outside < 2 or slack >= 0) and j < last_step - self.g.steps:
                    x = child.row[j]
                    if not self.g.live[x]:
                        child.length -= 1
                        child.row[j] = child.row[child.length]
                        continue
                    if self.reach[x].stamp != self.stamp:
                        outside += 1
                        slack -= self.g.vertices[x].weight
                        escape = x
                    j += 1
                self.g.steps += j
                if j < child.length:
                    continue
                if slack >= 0:
                    return True
                if outside == 1 and self.g.steps + self.g.vertices[escape].degree < last_step:
                    self.confine(escape)
                    grew = True
        return False

    cdef int examine(self, int v) except -1 nogil:
        cdef int degree = self.g.vertices[v].degree
        cdef int* row = live_row(&self.g, v)
        if self.rules & HEAVY and self.is_heavy(v):
            return self.take(v)
        if degree <= SMALL_DEGREE and self.is_simplicial(v):
            if self.rules & SIMPLICIAL:
                return self.remove_simplicial(v)
        elif degree == 2:
            if self.rules & FOLD and self.fold(v, row[0], row[1]):
                return 0
            if self.rules & HALF_FOLD and self.half_fold(v, row[0], row[1]):
                return 0
        if self.rules & UNCONFINED and self.is_unconfined(v):
            self.remove(v)
        return 0

    cdef int exhaust(self) except -1 nogil:
        """The queues follow a change only to the next vertices, so sweep over all while that pays."""
        cdef int v, before, _sweep
        for _sweep in range(MOST_SWEEPS):
            before = self.g.live_count
            for v in range(self.g.n):
                if self.g.live[v]:
                    self.enqueue(v)
                    self.account()
            while self.urgent_count or self.waiting_count:
                v = self.dequeue()
                if self.g.live[v]:
                    self.examine(v)
                self.account()
            if before - self.g.live_count <= self.g.live_count // 1000:
                break
        return 0

    cdef tuple remainder(self):
        """The graph of the live vertices, their weights, and their numbers in the input."""
        cdef int count = self.g.live_count, i = 0, j, v
        kept_array, weights_array = np.empty(count, np.int32), np.empty(count, np.int64)
        offsets_array = np.zeros(count + 2, np.int64)
        cdef int[::1] kept = kept_array
        cdef int64_t[::1] weights = weights_array, offsets = offsets_array
        cdef int* new_name = self.frontier
        cdef int* row
        with nogil:
            for v in range(self.g.n):
                if self.g.live[v]:
                    kept[i], weights[i], new_name[v] = v, self.g.vertices[v].weight, i
                    offsets[i + 2] = offsets[i + 1] + self.g.vertices[v].degree
                    i += 1
                    self.account()
        neighbours_array = np.empty(offsets[count + 1], np.int32)
        cdef int[::1] neighbours = neighbours_array
        with nogil:
            # Each vertex writes itself into its neighbours' rows, which sorts them. Meanwhile
            # offsets[i + 1] moves from the start of row i to its end.
            for i in range(count):
                row = live_row(&self.g, kept[i])
                for j in range(self.g.vertices[kept[i]].degree):
                    v = new_name[row[j]]
                    neighbours[offsets[v + 1]] = i
                    offsets[v + 1] += 1
                self.account()
        return Adjacency(offsets_array[: count + 1], neighbours_array), weights_array, kept_array


def reduce(adjacency, const int64_t[::1] weights, const int[::1] taken, int rules, double deadline):
    """Take the independent set `taken`, then apply `rules`, a sum of values of RULES.

    Returns None if nothing changed, or else the fields of a `Reduction`.
    """
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int n = <int>weights.shape[0]
    cdef Py_ssize_t i
    cdef Shrinker shrinker = Shrinker()
    shrinker.rules, shrinker.watch = rules, watch_until(deadline)
    with nogil:
        allocate(&shrinker.g, n, &offsets[0], &neighbours[0] if neighbours.shape[0] else NULL)
        shrinker.start(weights)
        for i in range(taken.shape[0]):
            shrinker.take(taken[i])
        if rules:
            shrinker.exhaust()
    if shrinker.g.live_count == n:
        return None
    adjacency, smaller_weights, kept = shrinker.remainder()
    trail = to_array(np, shrinker.trail.items, shrinker.trail.size)
    return adjacency, smaller_weights, shrinker.gain, n, kept, n, trail
