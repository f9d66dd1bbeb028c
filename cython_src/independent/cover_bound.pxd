# A bound on the heaviest independent set of an undoable graph: a cover by cliques, less its conflicts.
#
# Each clique has a price, and the cliques of a vertex together pay its weight. An independent set meets a
# clique at most once, so the prices add up to a bound. Unit propagation then finds groups of cliques that
# no independent set meets all of, such as augmenting paths and pairs of odd cycles, as in MaxSAT.
# Each group lowers the bound, and the price of its cliques, by the least of those prices.

from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from base.bitset cimport Word, bit, first_bits, lowest, popcount
from base.int_list cimport resized
from base.watch cimport Watch, tick
from independent.undoable_graph cimport Arc, Node, UndoableGraph


cdef enum:
    NONE = -1
    MOST_CANDIDATES = 64  # the neighbours among which a vertex looks for cliques at one time
    LONGEST_READ = 1024  # the most entries of a candidate's row that are read in that search
    DEGREE_CLASSES = 64
    TESTING_EFFORT = 16  # tests may take this many times the work of the cover, which keeps the bound linear
    MOST_TESTING = 5_000_000  # the most work on tests at one node, which must fit into a slice


cdef struct Covered:  # the state of one vertex
    int64_t unpaid
    int last_entry
    int excluded_by  # the clique whose forced vertex is next to this one, or NONE
    unsigned char forced
    unsigned char harmless  # forcing it leads to no conflict


cdef struct Entry:  # a vertex in a clique
    int vertex
    int clique
    int previous  # the entry of the same vertex before this one


cdef struct Clique:
    int64_t price
    int64_t contribution  # what it adds to the bound: its first price, less what its own tests saved
    int first  # the index of its first entry
    int size
    int left  # members not excluded
    int in_group  # the number of the last test whose group has it
    int traced  # the number of the last trace that came by


cdef struct Cover:
    int widest  # the largest clique that is tested for conflicts
    Covered* vertices
    Clique* cliques
    Entry* entries
    int* order
    int* units  # the cliques with one member left, in the order of propagation
    int* touched  # the vertices that are excluded or forced
    int* group
    int clique_count, entry_count, touched_count, group_size, tests, traces
    int vertex_capacity
    int64_t entry_capacity
    int64_t work


cdef inline void release_cover(Cover* c) noexcept nogil:
    free(c.vertices)
    free(c.cliques)
    free(c.entries)
    free(c.order)
    free(c.units)
    free(c.touched)
    free(c.group)


cdef inline int reserve_cover(Cover* c, UndoableGraph* g) except -1 nogil:
    """Make room: each clique pays off some vertex, and is no larger than that vertex's neighbourhood."""
    if c.vertex_capacity < g.capacity:
        c.vertices = <Covered*>resized(c.vertices, g.capacity, sizeof(Covered))
        c.cliques = <Clique*>resized(c.cliques, g.capacity, sizeof(Clique))
        c.order = <int*>resized(c.order, g.capacity, sizeof(int))
        c.units = <int*>resized(c.units, g.capacity + 1, sizeof(int))
        c.touched = <int*>resized(c.touched, g.capacity, sizeof(int))
        c.group = <int*>resized(c.group, g.capacity, sizeof(int))
        c.vertex_capacity = g.capacity
    if c.entry_capacity < g.n + 2 * g.edges:
        c.entries = <Entry*>resized(c.entries, g.n + 3 * g.edges, sizeof(Entry))
        c.entry_capacity = g.n + 3 * g.edges
    return 0


cdef inline void order_by_degree(Cover* c, UndoableGraph* g) noexcept nogil:
    cdef int starts[DEGREE_CLASSES + 1]
    cdef int i, v, degree
    memset(starts, 0, sizeof(starts))
    for i in range(g.n):
        v = g.members[i]
        c.vertices[v] = Covered(g.nodes[v].weight, NONE, NONE, False, False)
        starts[min(g.nodes[v].degree, DEGREE_CLASSES - 1) + 1] += 1
    for i in range(DEGREE_CLASSES):
        starts[i + 1] += starts[i]
    for i in range(g.n):
        v = g.members[i]
        degree = min(g.nodes[v].degree, DEGREE_CLASSES - 1)
        c.order[starts[degree]] = v
        starts[degree] += 1


cdef inline int64_t add_clique(Cover* c, const int* members, int size) noexcept nogil:
    """Add the clique, and return its price: the least unpaid weight of a member."""
    cdef int64_t price = c.vertices[members[0]].unpaid
    cdef Covered* vertex
    cdef int i
    for i in range(1, size):
        price = min(price, c.vertices[members[i]].unpaid)
    c.cliques[c.clique_count] = Clique(price, price, c.entry_count, size, size, 0, 0)
    for i in range(size):
        vertex = &c.vertices[members[i]]
        vertex.unpaid -= price
        c.entries[c.entry_count] = Entry(members[i], c.clique_count, vertex.last_entry)
        vertex.last_entry = c.entry_count
        c.entry_count += 1
    c.clique_count += 1
    c.work += 10 + 4 * size
    return price


cdef inline int64_t pay_for(Cover* c, UndoableGraph* g, int v, int smallest) noexcept nogil:
    """Add cliques of v and unpaid neighbours, of `smallest` members or more. Returns their total price."""
    cdef int candidates[MOST_CANDIDATES + 1]
    cdef int members[MOST_CANDIDATES + 1]
    cdef int rivals[MOST_CANDIDATES]  # by candidate: its unpaid neighbours
    cdef Word adjacent[MOST_CANDIDATES]
    cdef Node* node = &g.nodes[v]
    cdef int i = 0, j, count = 0, size, score, best_score, best = 0
    cdef int64_t paid = 0
    cdef Word unpaid, left, each
    while i < node.degree and count < MOST_CANDIDATES:
        candidates[count] = node.row[i].head
        count += c.vertices[node.row[i].head].unpaid > 0
        i += 1
    c.work += 10 + 2 * i
    if count + 1 < smallest:
        return 0
    for i in range(count):
        g.marks[candidates[i]] = bit(i)
    for i in range(count):
        node, each, score = &g.nodes[candidates[i]], 0, 0
        if count > 1:
            for j in range(min(node.degree, LONGEST_READ)):
                each |= g.marks[node.row[j].head]
                score += c.vertices[node.row[j].head].unpaid > 0
            c.work += 8 + 2 * min(node.degree, LONGEST_READ)
        adjacent[i], rivals[i] = each, score
    for i in range(count):
        g.marks[candidates[i]] = 0
    members[0], unpaid = v, first_bits(count)
    while True:
        size, left = 1, unpaid
        while left:
            each, best_score = left, -2 * LONGEST_READ
            while each:
                i = lowest(each)
                each &= each - 1
                score = 2 * LONGEST_READ * popcount(adjacent[i] & left) - rivals[i]
                if score > best_score:
                    best, best_score = i, score
                c.work += 4
            members[size] = candidates[best]
            size += 1
            left &= adjacent[best]
        if size < smallest:
            return paid
        paid += add_clique(c, members, size)
        if not c.vertices[v].unpaid:
            return paid
        for i in range(count):
            if not c.vertices[candidates[i]].unpaid:
                unpaid &= ~bit(i)
        if not unpaid:
            return paid


cdef inline int64_t cover_by_cliques(Cover* c, UndoableGraph* g, Watch* watch) except -1 nogil:
    """Make the cover and return its price. Edges come last, since they would break up larger cliques."""
    cdef int64_t before, bound = 0
    cdef int i
    reserve_cover(c, g)
    order_by_degree(c, g)
    c.clique_count = c.entry_count = c.tests = c.traces = 0
    c.work += 100 + 10 * g.n
    for i in range(g.n):
        if c.vertices[c.order[i]].unpaid:
            before = c.work
            bound += pay_for(c, g, c.order[i], 3)
            tick(watch, c.work - before)
    for i in range(g.n):
        while c.vertices[c.order[i]].unpaid:
            before = c.work
            bound += pay_for(c, g, c.order[i], 1)
            tick(watch, c.work - before)
    return bound


cdef inline int propagate(Cover* c, UndoableGraph* g, int clique, int v) noexcept nogil:
    """Force v, and then the last member left of any clique. Returns a clique that ran empty, or NONE."""
    cdef Covered* vertices = c.vertices
    cdef Clique* other
    cdef Arc* row
    cdef int i, u, e, done = 0, count = 0, conflict = NONE, touched = 0, steps = 0
    while True:
        vertices[v].forced = True
        c.touched[touched] = v
        touched += 1
        row = g.nodes[v].row
        steps += g.nodes[v].degree
        for i in range(g.nodes[v].degree):
            u = row[i].head
            if vertices[u].excluded_by != NONE:
                continue
            vertices[u].excluded_by = clique
            c.touched[touched] = u
            touched += 1
            e = vertices[u].last_entry
            while e != NONE:
                other = &c.cliques[c.entries[e].clique]
                other.left -= 1
                c.units[count] = c.entries[e].clique
                count += (other.left == 1) & (other.price > 0)
                if other.left == 0 and other.price > 0:
                    conflict = c.entries[e].clique
                e = c.entries[e].previous
                steps += 2
        v = NONE
        while v == NONE and conflict == NONE and done < count:
            clique = c.units[done]
            done += 1
            e = c.cliques[clique].first
            while vertices[c.entries[e].vertex].excluded_by != NONE:
                e += 1
            if not vertices[c.entries[e].vertex].forced:
                v = c.entries[e].vertex
        if v == NONE:
            c.touched_count = touched
            c.work += 10 + 4 * steps + 8 * done
            return conflict


cdef inline void retract(Cover* c, bint harmless) noexcept nogil:
    cdef Covered* vertex
    cdef int i, e
    for i in range(c.touched_count):
        vertex = &c.vertices[c.touched[i]]
        if vertex.forced:
            vertex.forced = False
            vertex.harmless |= harmless
        else:
            vertex.excluded_by, e = NONE, vertex.last_entry
            while e != NONE:
                c.cliques[c.entries[e].clique].left += 1
                e = c.entries[e].previous


cdef inline void trace(Cover* c, int tested, int conflict) noexcept nogil:
    """Add to the group the cliques that led to the conflict."""
    cdef Clique* clique
    cdef int e, cause, count = 1
    c.traces += 1
    c.cliques[tested].traced = c.cliques[conflict].traced = c.traces
    c.units[0] = conflict
    while count:
        count -= 1
        clique = &c.cliques[c.units[count]]
        if clique.in_group != c.tests:
            clique.in_group = c.tests
            c.group[c.group_size] = c.units[count]
            c.group_size += 1
        for e in range(clique.first, clique.first + clique.size):
            cause = c.vertices[c.entries[e].vertex].excluded_by
            if cause != NONE and c.cliques[cause].traced != c.traces:
                c.cliques[cause].traced = c.traces
                c.units[count] = cause
                count += 1
        c.work += 6 + 3 * clique.size


cdef inline int64_t test_clique(Cover* c, UndoableGraph* g, int tested) noexcept nogil:
    """If each member leads to a conflict, charge the group and return what the bound loses."""
    cdef Clique* clique = &c.cliques[tested]
    cdef int64_t saving = clique.price
    cdef int e, i, conflict
    for e in range(clique.first, clique.first + clique.size):
        if c.vertices[c.entries[e].vertex].harmless:
            return 0
    c.tests += 1
    clique.in_group, c.group[0], c.group_size = c.tests, tested, 1
    for e in range(clique.first, clique.first + clique.size):
        conflict = propagate(c, g, tested, c.entries[e].vertex)
        if conflict != NONE:
            trace(c, tested, conflict)
        retract(c, conflict == NONE)
        if conflict == NONE:
            return 0
    for i in range(c.group_size):
        saving = min(saving, c.cliques[c.group[i]].price)
    for i in range(c.group_size):
        c.cliques[c.group[i]].price -= saving
    clique.contribution -= saving
    return saving


cdef inline int64_t cover_bound(Cover* c, UndoableGraph* g, int64_t enough, Watch* watch) except -1 nogil:
    """A bound on the independent sets of the live vertices. Tests stop once it has fallen to `enough`."""
    c.work = 0
    cdef int64_t before, saving, bound = cover_by_cliques(c, g, watch)
    cdef int64_t end = c.work + min(TESTING_EFFORT * c.work, <int64_t>MOST_TESTING)
    cdef int size, clique
    for size in range(1, c.widest + 1):
        for clique in reversed(range(c.clique_count)):
            saving = c.cliques[clique].size == size
            while saving and c.cliques[clique].price and bound > enough and c.work < end:
                before = c.work
                saving = test_clique(c, g, clique)
                bound -= saving
                tick(watch, c.work - before)
    g.work += c.work
    return bound


cdef inline int64_t bound_of_marked(Cover* c, UndoableGraph* g) noexcept nogil:
    """The part of the last bound that falls to the marked vertices, which must be whole components."""
    cdef int64_t bound = 0
    cdef int i
    for i in range(c.clique_count):
        if g.marks[c.entries[c.cliques[i].first].vertex]:
            bound += c.cliques[i].contribution
    return bound
