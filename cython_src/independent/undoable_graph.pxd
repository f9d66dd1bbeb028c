# A weighted graph whose vertices and edges come and go, and can be put back exactly, order and all.
#
# Each arc knows where its reverse is, so an edge goes in constant time and rows hold only live vertices.
# A new vertex takes the next unused number. Every edit is logged, so that `rewind` can undo it.
#
# Beside the log run the trail of trail.pxd and, if it is wanted, the journal of journal.pxd.

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from base.buffers cimport address
from base.checked cimport CHECKED
from base.int_list cimport IntList, padded, pop, push, resized
from base.watch cimport Watch, tick
from independent.trail cimport add_record


cdef enum:  # kinds of edit
    REMOVED = 0
    ADDED = 1
    LINKED = 2  # only in the journal, since undoing a vertex undoes its edges
    REWEIGHED = 3
    HIDDEN = 4  # only in the log, since a path's step says which vertices it hides
    CUT = 5  # only in the log, since the search that keeps a journal cuts no edge

cdef enum:
    SPARE_ARCS = 2  # extra room in each first row, so that most rows never have to move


cdef struct Arc:
    int head
    int back  # the place of the reverse arc in the head's row


cdef struct Node:
    Arc* row  # a removed vertex keeps here the neighbours that it had last
    int64_t weight
    int degree
    int capacity
    int place  # the vertex's index in `members`
    unsigned char live
    unsigned char queued  # for the rules: 1 + the bucket that it waits in, or 0
    unsigned char stage  # for blow-up: 1 + the stage that it waits at, or 0
    unsigned char owns_row  # whether the row has a block of its own, and is not in `first_rows`


cdef struct Moment:  # what `rewind` needs
    Py_ssize_t log_size
    Py_ssize_t trail_size
    Py_ssize_t journal_size
    int64_t gain


cdef struct UndoableGraph:
    Node* nodes
    Arc* first_rows  # one block, since a million rows would take too long to free when a search is stopped
    uint64_t* marks  # by vertex: scratch for one procedure at a time, which must leave it all 0
    int* members  # the live vertices
    int n  # how many are live
    int numbered  # every vertex is below this
    int capacity
    int64_t edges
    int64_t total  # the weight of the live and the hidden vertices, which must stay below 2 ** 62
    int64_t gain  # how much the optimum has fallen
    int64_t work
    IntList log
    IntList trail
    IntList journal
    bint keeps_journal


cdef inline void release(UndoableGraph* g) noexcept nogil:
    cdef int v
    for v in range(g.capacity):
        if g.nodes[v].owns_row:
            free(g.nodes[v].row)
    free(g.nodes)
    free(g.first_rows)
    free(g.marks)
    free(g.members)
    free(g.log.items)
    free(g.trail.items)
    free(g.journal.items)


cdef inline int reserve_vertices(UndoableGraph* g, int64_t count) except -1 nogil:
    """Make room for `count` more. This moves `nodes` and `marks`, but no row."""
    cdef int64_t capacity = (g.numbered + count) * 3 // 2 + 16
    if g.numbered + count <= g.capacity:
        return 0
    if capacity >= 1 << 30:
        with gil:
            raise MemoryError("the graph has too many nodes to reduce")
    g.nodes = <Node*>padded(g.nodes, g.capacity, capacity, sizeof(Node))
    g.marks = <uint64_t*>padded(g.marks, g.capacity, capacity, sizeof(uint64_t))
    g.members = <int*>resized(g.members, capacity, sizeof(int))
    g.capacity = <int>capacity
    return 0


cdef inline int reserve_first_rows(UndoableGraph* g, const int64_t* offsets, int n) except -1 nogil:
    """Room in an empty graph for the vertices with these compressed rows."""
    cdef int v
    reserve_vertices(g, n)
    g.first_rows = <Arc*>resized(NULL, offsets[n] + SPARE_ARCS * <int64_t>n, sizeof(Arc))
    for v in range(n):
        if CHECKED and v % 2:  # it then gets a block of its own, whose ends the sanitizer can see
            continue
        g.nodes[v].row = g.first_rows + offsets[v] + SPARE_ARCS * <int64_t>v
        g.nodes[v].capacity = <int>(offsets[v + 1] - offsets[v]) + SPARE_ARCS
    return 0


cdef inline int reserve_row(Node* node, int degree) except -1 nogil:
    cdef Arc* row
    if degree > node.capacity:
        row = <Arc*>resized(node.row if node.owns_row else NULL, degree + degree // 2 + 4, sizeof(Arc))
        if node.capacity and not node.owns_row:
            memcpy(row, node.row, node.capacity * sizeof(Arc))
        node.row, node.capacity, node.owns_row = row, degree + degree // 2 + 4, True
    return 0


cdef inline int log_edit(UndoableGraph* g, int v, int kind) except -1 nogil:
    push(&g.log, v)
    return push(&g.log, kind)


cdef inline int journal_edit(UndoableGraph* g, int kind, int v, int64_t weight) except -1 nogil:
    if g.keeps_journal:
        push(&g.journal, kind)
        if kind != ADDED:
            push(&g.journal, v)
        if weight:
            push(&g.journal, <int>(weight >> 31))
            push(&g.journal, <int>(weight & 0x7FFFFFFF))
    return 0


cdef inline int append_vertex(UndoableGraph* g, int64_t weight, int room) except -1 nogil:
    """A new vertex with no neighbours yet and room for some, unlogged. Call `reserve_vertices` first."""
    cdef int v = g.numbered
    cdef Node* node = &g.nodes[v]
    reserve_row(node, room)
    node.weight, node.degree, node.place, node.live = weight, 0, g.n, True
    node.queued = node.stage = 0
    g.members[g.n] = v
    g.n += 1
    g.numbered += 1
    g.total += weight
    return v


cdef inline int add_vertex(UndoableGraph* g, int64_t weight, int room) except -1 nogil:
    log_edit(g, g.numbered, ADDED)
    journal_edit(g, ADDED, g.numbered, weight)
    g.work += 20
    return append_vertex(g, weight, room)


cdef inline int link(UndoableGraph* g, int newest, int u) except -1 nogil:
    """Give the newest vertex, which has room for it, a neighbour. Undoing the vertex undoes this."""
    cdef Node* new = &g.nodes[newest]
    cdef Node* old = &g.nodes[u]
    if old.degree == old.capacity:
        reserve_row(old, old.degree + 1)
    new.row[new.degree] = Arc(u, old.degree)
    old.row[old.degree] = Arc(newest, new.degree)
    new.degree += 1
    old.degree += 1
    g.edges += 1
    g.work += 4
    return journal_edit(g, LINKED, u, 0)


cdef inline void drop_arc(Node* nodes, int v, int place) noexcept nogil:
    cdef Node* node = &nodes[v]
    node.degree -= 1
    cdef Arc last = node.row[node.degree]
    node.row[place] = last
    nodes[last.head].row[last.back].back = place


cdef inline void restore_arc(Node* nodes, int v, int place, Arc arc) noexcept nogil:
    cdef Node* node = &nodes[v]
    cdef Arc moved
    if place < node.degree:
        moved = node.row[place]
        node.row[node.degree] = moved
        nodes[moved.head].row[moved.back].back = node.degree
    node.row[place] = arc
    node.degree += 1


cdef inline void unlist(UndoableGraph* g, int v) noexcept nogil:
    g.n -= 1
    cdef int last = g.members[g.n], place = g.nodes[v].place
    g.members[place], g.nodes[last].place, g.nodes[v].live = last, place, False


cdef inline void relist(UndoableGraph* g, int v) noexcept nogil:
    cdef int place = g.nodes[v].place
    if place < g.n:
        g.members[g.n] = g.members[place]
        g.nodes[g.members[place]].place = g.n
    g.members[place], g.nodes[v].live = v, True
    g.n += 1


cdef inline int remove_vertex(UndoableGraph* g, int v) except -1 nogil:
    cdef Node* nodes = g.nodes
    cdef Arc* row = nodes[v].row
    cdef int i, degree = nodes[v].degree
    for i in range(degree):
        drop_arc(nodes, row[i].head, row[i].back)
    unlist(g, v)
    g.edges -= degree
    g.total -= nodes[v].weight
    g.work += 20 + 6 * degree
    journal_edit(g, REMOVED, v, 0)
    return log_edit(g, v, REMOVED)


cdef inline int hide_vertex(UndoableGraph* g, int v) except -1 nogil:
    """Take v out of `members`, with its edges in place. Its whole component must be hidden too."""
    unlist(g, v)
    g.work += 10
    return log_edit(g, v, HIDDEN)


cdef inline int reweigh(UndoableGraph* g, int v, int64_t weight) except -1 nogil:
    cdef int64_t old = g.nodes[v].weight
    push(&g.log, <int>(old >> 31))
    push(&g.log, <int>(old & 0x7FFFFFFF))
    g.total += weight - old
    g.nodes[v].weight = weight
    journal_edit(g, REWEIGHED, v, weight)
    return log_edit(g, v, REWEIGHED)


cdef inline int cut_edge(UndoableGraph* g, int v, int place) except -1 nogil:
    cdef Arc arc = g.nodes[v].row[place]
    drop_arc(g.nodes, arc.head, arc.back)
    if place == g.nodes[v].degree - 1:
        g.nodes[v].degree -= 1  # `drop_arc` would write to the reverse arc, which is gone
    else:
        drop_arc(g.nodes, v, place)
    g.edges -= 1
    push(&g.log, arc.head)
    push(&g.log, arc.back)
    push(&g.log, place)
    return log_edit(g, v, CUT)


cdef inline Moment now(UndoableGraph* g) noexcept nogil:
    return Moment(g.log.size, g.trail.size, g.journal.size, g.gain)


cdef inline void rewind(UndoableGraph* g, Moment moment) noexcept nogil:
    cdef Node* nodes = g.nodes
    cdef Node* node
    cdef int kind, v, i, place, back, head
    cdef int64_t weight
    while g.log.size > moment.log_size:
        kind = pop(&g.log)
        v = pop(&g.log)
        node = &nodes[v]
        if kind == REMOVED:
            for i in range(node.degree):
                restore_arc(nodes, node.row[i].head, node.row[i].back, Arc(v, i))
            relist(g, v)
            g.edges += node.degree
            g.total += node.weight
        elif kind == ADDED:
            for i in range(node.degree):
                nodes[node.row[i].head].degree -= 1
            node.live = False
            g.n -= 1
            g.numbered -= 1
            g.edges -= node.degree
            g.total -= node.weight
        elif kind == HIDDEN:
            relist(g, v)
        elif kind == REWEIGHED:
            weight = pop(&g.log)
            weight |= <int64_t>pop(&g.log) << 31
            g.total += weight - node.weight
            node.weight = weight
        else:
            place = pop(&g.log)
            back = pop(&g.log)
            head = pop(&g.log)
            restore_arc(nodes, v, place, Arc(head, back))
            restore_arc(nodes, head, back, Arc(v, place))
            g.edges += 1
    g.trail.size, g.journal.size, g.gain = moment.trail_size, moment.journal_size, moment.gain


cdef inline int forget_edit(UndoableGraph* g) noexcept nogil:
    """Take the last edit off the log, and return its vertex. The caller must go on until the log is empty."""
    cdef int kind = pop(&g.log), v = pop(&g.log)
    g.log.size -= 2 if kind == REWEIGHED else 3 if kind == CUT else 0
    return v


cdef inline void free_row(Node* node) noexcept nogil:
    """Free the row of a vertex that is removed for good."""
    if node.owns_row:
        free(node.row)
    node.row, node.degree, node.capacity, node.owns_row = NULL, 0, 0, False


cdef inline int record(UndoableGraph* g, int vertex, int kind, const int* others, int count) except -1 nogil:
    return add_record(&g.trail, vertex, kind, others, count)


cdef inline tuple remainder(UndoableGraph* g, Watch* watch):
    """``(adjacency, weights)`` of the live vertices, in the order of `members`."""
    import numpy as np

    from nx_mct.adjacency import Adjacency

    weights_array, offsets_array = np.empty(g.n, np.int64), np.zeros(g.n + 2, np.int64)
    neighbours_array = np.empty(2 * g.edges, np.int32)
    cdef int64_t* weights = <int64_t*>address(weights_array, 8)
    cdef int64_t* offsets = <int64_t*>address(offsets_array, 8)
    cdef int* neighbours = <int*>address(neighbours_array, 4)
    cdef Node* node
    cdef int i, j, u
    with nogil:
        for i in range(g.n):
            offsets[i + 2] = offsets[i + 1] + g.nodes[g.members[i]].degree
        # Each vertex writes itself into its neighbours' rows, which sorts them.
        for i in range(g.n):
            node = &g.nodes[g.members[i]]
            weights[i] = node.weight
            for j in range(node.degree):
                u = g.nodes[node.row[j].head].place
                neighbours[offsets[u + 1]] = i
                offsets[u + 1] += 1
            tick(watch, 4 + 4 * node.degree)
    return Adjacency(offsets_array[: g.n + 1], neighbours_array), weights_array
