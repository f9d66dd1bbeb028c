"""The functions that programs call around a clique search, from NetworkX's dicts to NetworkX's results."""

cimport cython
from cpython.number cimport PyIndex_Check
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from backend.chordal cimport Visit, begin_visit, closes_a_clique, earlier_of, shared_with, visit_next
from backend.colouring cimport Colouring, colour_greedily
from backend.cover cimport light_cover
from backend.triangles cimport count_triangles
from base.arena cimport Arena, carve, carve_ints, release_arena
from base.buffers cimport reserve
from base.sorting cimport sort_vertices
from base.watch cimport Watch, tick, watch_until
from graph.rows cimport Rows, length_of, simplified
from inputs.dict_rows cimport read_rows, values_in
from listing.labelling cimport labelled

from nx_mct.errors import OWN_FAULT


cdef double EXACT_INTEGERS = 2.0 ** 53


@cython.final
@cython.auto_pickle(False)
@cython.no_gc
cdef class Snapshot:
    """A graph as NetworkX's own code sees it, for one question. Nobody else may change `nodes`."""

    cdef Arena arena
    cdef Rows rows
    cdef list nodes
    cdef Watch watch
    cdef int64_t first_block[256]

    def __cinit__(self, list nodes not None, mapping):
        self.arena.unused, self.arena.spare = <char*>self.first_block, sizeof(self.first_block)
        self.nodes, self.watch = nodes, watch_until(INFINITY)
        read_rows(&self.rows, &self.arena, nodes, mapping, INT64_MAX)

    def __dealloc__(self):
        release_arena(&self.arena)

    cdef bint has_loop(self, int v) noexcept:
        cdef int64_t e
        cdef bint found = False
        for e in range(self.rows.offsets[v], self.rows.offsets[v + 1]):
            found |= self.rows.neighbours[e] == v
        return found

    def has_loops(self):
        cdef int v
        for v in range(self.rows.n):
            if self.has_loop(v):
                return True
        return False

    def triangles(self):
        cdef const int64_t* counts = count_triangles(&self.rows, &self.arena, &self.watch)
        cdef int v
        return {self.nodes[v]: counts[v] for v in range(self.rows.n)}

    def colours(self, list given_degrees, bint by_saturation):
        """A greedy colouring. With no `given_degrees`, edges count as undirected and never parallel."""
        cdef int i, n = self.rows.n
        cdef int* degrees = carve_ints(&self.arena, n)
        cdef Colouring c
        if given_degrees is not None and len(given_degrees) != n:
            raise ValueError("every node needs one degree")
        for i in range(n):
            if given_degrees is None:
                degrees[i] = length_of(&self.rows, i) + self.has_loop(i)
            else:
                degrees[i] = given_degrees[i]
        colour_greedily(&c, &self.rows, degrees, by_saturation, &self.arena, &self.watch)
        return {self.nodes[c.order[i]]: c.colours[c.order[i]] - 1 for i in range(n)}

    def components(self):
        """The components, each as a list of nodes in the order of a breadth-first search from its first."""
        cdef list found = []
        cdef int* queue = carve_ints(&self.arena, self.rows.n + 1)
        cdef unsigned char* is_seen = <unsigned char*>carve(&self.arena, self.rows.n, 1)
        cdef int root, done, size, u
        cdef int64_t e
        for root in range(self.rows.n):
            if is_seen[root]:
                continue
            queue[0], is_seen[root], done, size = root, True, 0, 1
            while done < size:
                for e in range(self.rows.offsets[queue[done]], self.rows.offsets[queue[done] + 1]):
                    u = queue[size] = self.rows.neighbours[e]
                    size += not is_seen[u]
                    is_seen[u] = True
                done += 1
            found.append(labelled(self.nodes, queue, size))
        return found

    def chordal_clique_number(self):
        """The clique number, or None if the graph is not chordal. The graph must have no loops."""
        cdef Visit s
        cdef int _i, v, largest = 0
        begin_visit(&s, &self.rows, &self.arena)
        for _i in range(self.rows.n):
            v = visit_next(&s, &self.watch)
            if not closes_a_clique(&s, v):
                return None
            largest = max(largest, s.counts[v] + 1)
        return largest

    def chordal_cliques(self):
        """The cliques that NetworkX yields if it breaks ties by node order, and whether it then raises.

        NetworkX tests each vertex's clique at the component's next vertex, and so never the last one's.
        """
        cdef list cliques = []
        cdef Visit s
        cdef int _i, v, last = -1
        cdef bint is_sound = True
        begin_visit(&s, &self.rows, &self.arena)
        for _i in range(self.rows.n):
            v = visit_next(&s, &self.watch)
            if s.counts[v] and not is_sound:
                return cliques, True
            if last >= 0 and shared_with(&s, v, last) <= s.counts[last]:
                cliques.append(self.clique_at(&s, last))
            last, is_sound = v, closes_a_clique(&s, v)
        if last >= 0:
            cliques.append(self.clique_at(&s, last))
        return cliques, False

    cdef frozenset clique_at(self, Visit* s, int v):
        cdef list members = labelled(self.nodes, earlier_of(s, v), s.counts[v])
        members.append(self.nodes[v])
        return frozenset(members)

    def vertex_cover(self, attributes, weight, bint is_directed):
        """A light vertex cover, or None if a weight is negative or a double cannot hold it."""
        cdef int v, n = self.rows.n
        cdef double* weights = <double*>carve(&self.arena, n, sizeof(double))
        cdef list records = values_in(attributes, self.nodes, &self.watch)
        cdef Rows graph = self.rows
        cdef int64_t e
        for v in range(n):
            value = (<dict>records[v]).get(weight, 1) if type(records[v]) is dict else None
            if isinstance(value, float):
                weights[v] = value
            elif PyIndex_Check(value) and 0 <= value < EXACT_INTEGERS:
                weights[v] = value
            else:
                return None
            if not 0 <= weights[v] < INFINITY:
                return None
        if is_directed:
            simplified(&graph, &self.arena, self.rows, False)
        cdef const unsigned char* cover = light_cover(&self.rows, &graph, weights, &self.arena, &self.watch)
        for v in range(n):
            for e in range(self.rows.offsets[v], self.rows.offsets[v if cover[v] else v + 1]):
                if not cover[self.rows.neighbours[e]]:
                    raise RuntimeError(OWN_FAULT)
        return {self.nodes[v] for v in range(n) if cover[v]}

    def fill_with_complement(self, graph):
        cdef int u, v, n = self.rows.n
        cdef int* seen_by = carve_ints(&self.arena, n)
        cdef int64_t e
        cdef Builder builder = Builder(graph, self.nodes)
        for u in range(n):
            seen_by[u] = u + 1
            for e in range(self.rows.offsets[u], self.rows.offsets[u + 1]):
                seen_by[self.rows.neighbours[e]] = u + 1
            for v in range(0 if builder.is_directed else u, n):
                if seen_by[v] != u + 1:
                    builder.add_edge(u, v, {})
                    if builder.is_multigraph and not builder.is_directed:  # NetworkX adds it from both ends
                        builder.successors[u][self.nodes[v]][1] = {}


def triangles_at(rows, node):
    """The number of triangles at a node, from the rows of the node and its neighbours alone."""
    cdef set around = set(rows[node])
    cdef int64_t ends = 0
    cdef Watch watch = watch_until(INFINITY)
    around.discard(node)
    for neighbour in around:
        row = rows[neighbour]
        fewer, more = (around, row) if type(row) is dict and len(row) > len(around) else (row, around)
        for other in fewer:
            ends += other in more
            tick(&watch, 32)
        ends -= neighbour in row
    return ends // 2


@cython.final
@cython.auto_pickle(False)
cdef class Builder:
    """Gives an empty graph of one of NetworkX's own four classes these nodes, and then edges between them."""

    cdef list nodes, successors, predecessors
    cdef bint is_directed, is_multigraph
    cdef Watch watch

    def __cinit__(self, graph, list nodes not None):
        self.nodes, self.watch = nodes, watch_until(INFINITY)
        self.is_directed, self.is_multigraph = graph.is_directed(), graph.is_multigraph()
        self.new_records(graph._node)
        self.successors = self.new_records(graph._adj)
        self.predecessors = self.new_records(graph._pred) if self.is_directed else self.successors

    cdef list new_records(self, dict by_node):
        cdef list records = [{} for _ in self.nodes]
        cdef Py_ssize_t v
        for v in range(len(records)):
            by_node[self.nodes[v]] = records[v]
        return records

    cdef inline int add_edge(self, Py_ssize_t u, Py_ssize_t v, dict data) except -1:
        """The edge must not be in the graph yet."""
        if self.is_multigraph:
            data = {0: data}
        (<dict>self.successors[u])[self.nodes[v]] = data
        (<dict>self.predecessors[v])[self.nodes[u]] = data
        return tick(&self.watch, 100)

    def add_product(self, list first, list second, Py_ssize_t width, merged):
        """For edges (u, v, c) and (x, y, d), join ux to vy, and vx to uy. Node ux is u * `width` + x."""
        cdef Py_ssize_t u, v, x, y
        cdef dict data
        for u, v, c in first:
            for x, y, d in second:
                if not 0 <= min(u, v, x, y) <= max(u, v) * width + max(x, y) < len(self.nodes):
                    raise ValueError("an edge has no such end")
                data = merged(c, d) if c or d else {}
                self.add_edge(u * width + x, v * width + y, data)
                self.add_edge(v * width + x, u * width + y, data.copy())

    def add_overlaps(self, list sets):
        """Join the nodes whose sets, in the same order, have a member in common."""
        cdef dict owners = {}  # by member: the sets still to be visited that have it, in falling order
        cdef list memory = []
        cdef int i, j, u, count, n = len(self.nodes)
        cdef int* found = <int*>reserve(memory, n, sizeof(int))
        cdef int* found_by = <int*>reserve(memory, n, sizeof(int))
        cdef list later
        if len(sets) != n:
            raise ValueError("every node needs one set")
        for i in reversed(range(n)):
            number = <object>i
            for member in <list?>sets[i]:
                (<list>owners.setdefault(member, [])).append(number)
        for i in range(n):
            count = 0
            for member in <list>sets[i]:
                later = owners[member]
                later.pop()
                for u in later:
                    found[count] = u
                    count += found_by[u] != i + 1
                    found_by[u] = i + 1
                tick(&self.watch, 32 + 4 * len(later))
            sort_vertices(found, count)
            for j in range(count):
                self.add_edge(i, found[j], {})
