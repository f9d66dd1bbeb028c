"""The linear relaxation of the heaviest independent set (Nemhauser and Trotter), as a flow.

Every vertex v has a sender, node v, which starts with v's weight, and a receiver, node n + v, which lacks
as much. A sender may pass any amount to its neighbours' receivers. Push-relabel moves all that it can.
"""

cimport cython
from libc.stdint cimport int64_t

from graph.sorted_rows cimport entry_of
from base.watch cimport Watch, tick, watch_until

import numpy as np


cdef enum:
    UNDECIDED = 0
    TAKEN = 1
    DROPPED = 2


@cython.final
cdef class Network:
    cdef int n
    cdef const int64_t[::1] offsets
    cdef const int[::1] neighbours
    cdef int64_t[::1] balance  # by node: what it has to pass on, or minus what it lacks
    cdef int64_t[::1] received  # by entry of v's row: the flow from that neighbour to v
    cdef unsigned char[::1] sends  # by entry of v's row: whether there is flow from v to that neighbour
    cdef int[::1] distance  # by node: at most the arcs to a node that lacks; 2n if there is no way
    cdef int64_t[::1] cursor  # by node: the entry of its row to try next
    cdef int[::1] ring  # the nodes that have something to pass on
    cdef int ring_first, ring_count
    cdef unsigned char[::1] verdict  # by vertex
    cdef Watch watch

    def __init__(self, adjacency, weights, double deadline):
        if adjacency.n >= 1 << 29:
            raise MemoryError("the graph has too many nodes for the flow network")
        self.n = adjacency.n
        self.offsets, self.neighbours = adjacency
        self.balance = np.concatenate((weights, -weights))
        self.received = np.zeros(self.neighbours.shape[0], np.int64)
        self.sends = np.zeros(self.neighbours.shape[0], np.uint8)
        self.distance = np.empty(2 * self.n, np.int32)
        self.cursor = np.empty(2 * self.n, np.int64)
        self.ring = np.empty(2 * self.n, np.int32)
        self.verdict = np.zeros(self.n, np.uint8)
        self.watch = watch_until(deadline)

    cdef inline int vertex_of(self, int node) noexcept nogil:
        return node if node < self.n else node - self.n

    cdef inline int head(self, int node, int64_t e) noexcept nogil:
        """Where entry e of its row leads in the residual network, or -1."""
        if node < self.n:
            return self.n + self.neighbours[e]
        return self.neighbours[e] if self.received[e] else -1

    cdef inline void push(self, int node, int64_t e, int64_t amount) noexcept nogil:
        cdef int u = self.neighbours[e]
        cdef int64_t mirror = entry_of(&self.offsets[0], &self.neighbours[0], u, self.vertex_of(node))
        self.balance[node] -= amount
        if node < self.n:
            self.balance[self.n + u] += amount
            self.received[mirror] += amount
            self.sends[e] = True
        else:
            self.balance[u] += amount
            self.received[e] -= amount
            self.sends[mirror] = self.received[e] != 0

    cdef inline void activate(self, int node) noexcept nogil:
        cdef int end = self.ring_first + self.ring_count
        self.ring[end if end < 2 * self.n else end - 2 * self.n] = node
        self.ring_count += 1

    cdef int fill_greedily(self) except -1 nogil:
        cdef int v
        cdef int64_t e, lack
        for v in range(self.n):
            for e in range(self.offsets[v], self.offsets[v + 1]):
                lack = -self.balance[self.n + self.neighbours[e]]
                if lack:
                    self.push(v, e, min(lack, self.balance[v]))
                    if self.balance[v] == 0:
                        break
            tick(&self.watch, 16 + 4 * (self.offsets[v + 1] - self.offsets[v]))
        return 0

    cdef int measure_distances(self) except -1 nogil:
        """Make every distance exact, and queue the nodes that can still pass something on."""
        cdef int n = self.n, far = 2 * self.n, done = 0, count = 0, node, v, tail
        cdef int64_t e
        for node in range(far):
            self.cursor[node] = self.offsets[self.vertex_of(node)]
            self.distance[node] = far
            if self.balance[node] < 0:
                self.distance[node] = 0
                self.ring[count] = node
                count += 1
            tick(&self.watch, 2)
        while done < count:
            node = self.ring[done]
            done += 1
            v = self.vertex_of(node)
            for e in range(self.offsets[v], self.offsets[v + 1]):
                if node >= n or self.sends[e]:
                    tail = self.neighbours[e] + (n if node < n else 0)
                    if self.distance[tail] == far:
                        self.distance[tail] = self.distance[node] + 1
                        self.ring[count] = tail
                        count += 1
            tick(&self.watch, 16 + 4 * (self.offsets[v + 1] - self.offsets[v]))
        self.ring_first = self.ring_count = 0
        for node in range(far):
            if self.balance[node] > 0 and self.distance[node] < far:
                self.activate(node)
        return 0

    cdef int64_t discharge(self, int node) noexcept nogil:
        """Pass on what the node has, or raise its distance if it cannot pass all. Returns the steps spent."""
        cdef int v = self.vertex_of(node), nearest = 2 * self.n - 1, head
        cdef int64_t start = self.cursor[node], end = self.offsets[v + 1], e, amount
        for e in range(start, end):
            head = self.head(node, e)
            if head < 0 or self.distance[head] != self.distance[node] - 1:
                continue
            amount = self.balance[node] if node < self.n else min(self.balance[node], self.received[e])
            if -amount < self.balance[head] <= 0:
                self.activate(head)
            self.push(node, e, amount)
            if self.balance[node] == 0:
                self.cursor[node] = e
                return 4 + e - start
        for e in range(self.offsets[v], end):
            head = self.head(node, e)
            if head >= 0 and self.distance[head] < nearest:
                nearest, self.cursor[node] = self.distance[head], e
        self.distance[node] = nearest + 1
        if nearest + 1 < 2 * self.n:
            self.activate(node)
        return 4 + 2 * (end - self.offsets[v])

    cdef int maximise(self) except -1 nogil:
        """Make the flow maximum, and leave the distances exact."""
        cdef int64_t credit, steps
        cdef int node
        self.fill_greedily()
        self.measure_distances()
        while self.ring_count:
            credit = 4 * <int64_t>self.n + self.neighbours.shape[0]
            while self.ring_count and credit > 0:
                node = self.ring[self.ring_first]
                self.ring_first = self.ring_first + 1 if self.ring_first + 1 < 2 * self.n else 0
                self.ring_count -= 1
                steps = self.discharge(node)
                credit -= steps
                tick(&self.watch, 8 * steps)
            self.measure_distances()
        return 0

    cdef int take(self, int v) except -1 nogil:
        cdef int64_t e
        self.verdict[v] = TAKEN
        for e in range(self.offsets[v], self.offsets[v + 1]):
            self.verdict[self.neighbours[e]] = DROPPED
        return tick(&self.watch, 4 + 4 * (self.offsets[v + 1] - self.offsets[v]))

    cdef int take_surplus(self) except -1 nogil:
        """Take the least set that outweighs its neighbours by the most. The flow on the rest is perfect."""
        cdef int v
        for v in range(self.n):
            if self.distance[self.n + v] < 2 * self.n:
                self.take(v)
        return 0

    cdef int take_if_closed(self, const int* nodes, int count, const int* rank) except -1 nogil:
        """Take the senders of a strong component, if their undecided neighbours are just its receivers."""
        cdef int i, v, u, own = rank[nodes[0]]
        cdef int64_t e
        for i in range(count):
            v = self.vertex_of(nodes[i])
            if self.verdict[v] != UNDECIDED or rank[v] == rank[self.n + v]:
                return 0
            if nodes[i] < self.n:
                for e in range(self.offsets[v], self.offsets[v + 1]):
                    u = self.neighbours[e]
                    if self.verdict[u] == UNDECIDED and rank[self.n + u] != own:
                        return 0
            tick(&self.watch, 8 + 4 * (self.offsets[v + 1] - self.offsets[v]))
        for i in range(count):
            if nodes[i] < self.n:
                self.take(nodes[i])
        return 0

    cdef int take_balanced(self, int[::1] rank, int[::1] path) except -1 nogil:
        """Take the sets that weigh just as much as their neighbours (Iwata, Oka and Yoshida).

        They are strong components of the residual network, which Tarjan's search yields sinks first.
        A node's rank is 0 before its visit, its place on the stack (from 1) during it, and then a
        number above all places that names its component.
        """
        cdef int* stack = &self.ring[0]
        cdef int* lowest = &self.distance[0]
        cdef int root, node, head, depth, i, height = 0, name = 2 * self.n
        cdef int64_t e, end
        for root in range(self.n):
            if rank[root] or self.verdict[root] != UNDECIDED:
                continue
            depth, path[0] = 0, root
            while depth >= 0:
                node = path[depth]
                if rank[node] == 0:
                    stack[height] = node
                    height += 1
                    rank[node] = lowest[node] = height
                e, end = self.cursor[node], self.offsets[self.vertex_of(node) + 1]
                while e < end:
                    head = self.head(node, e)
                    if head >= 0 and self.verdict[self.neighbours[e]] == UNDECIDED:
                        if rank[head] == 0:
                            break
                        lowest[node] = min(lowest[node], rank[head])
                    e += 1
                tick(&self.watch, 16 + 4 * (e - self.cursor[node]))
                self.cursor[node] = e
                if e < end:
                    depth += 1
                    path[depth] = self.head(node, e)
                    continue
                depth -= 1
                if lowest[node] < rank[node]:
                    lowest[path[depth]] = min(lowest[path[depth]], lowest[node])
                    continue
                name += 1
                for i in range(lowest[node] - 1, height):
                    rank[stack[i]] = name
                self.take_if_closed(stack + lowest[node] - 1, height - lowest[node] + 1, &rank[0])
                height = lowest[node] - 1
        return 0


cdef Network solved(adjacency, weights, double deadline):
    cdef Network network = Network(adjacency, weights, deadline)
    cdef int[::1] rank = np.zeros(2 * network.n, np.int32), path = np.empty(2 * network.n, np.int32)
    if network.n:
        with nogil:
            network.maximise()
            network.take_surplus()
            network.take_balanced(rank, path)
    return network


def whole_vertices(adjacency, weights, double deadline):
    """The vertices at 1 in an optimum of the relaxation that has the fewest halves.

    Some heaviest independent set has them all. Without them and their neighbours, no independent set
    has as much as half of its component's weight, so no component is bipartite.
    """
    return (solved(adjacency, weights, deadline).verdict.base == TAKEN).nonzero()[0].astype(np.int32)


def crown_cover(adjacency, weights, double deadline):
    """The flow that pays for `whole_vertices`: an amount by entry of their rows, and the unpaid weights."""
    cdef Network network = solved(adjacency, weights, deadline)
    cdef int64_t[::1] left = weights.copy(), amounts = np.zeros(network.neighbours.shape[0], np.int64)
    cdef int64_t e
    cdef int u, v
    with nogil:
        for v in range(network.n):
            if network.verdict[v] == TAKEN:
                for e in range(network.offsets[v], network.offsets[v + 1]):
                    u = network.neighbours[e]
                    amounts[e] = min(network.received[e], left[u], left[v])
                    left[u], left[v] = left[u] - amounts[e], left[v] - amounts[e]
    return amounts.base, left.base
