# The connected components of an undoable graph.

from base.int_list cimport IntList, make_room
from independent.undoable_graph cimport Node, UndoableGraph


cdef inline void flood(UndoableGraph* g, int v, IntList* found) noexcept nogil:
    """Append the component of v, and leave it marked. `found` must have room for one vertex more."""
    cdef Py_ssize_t done = found.size, size = done + 1
    cdef Node* node
    cdef int i, u
    found.items[done], g.marks[v] = v, 1
    while done < size:
        node = &g.nodes[found.items[done]]
        done += 1
        for i in range(node.degree):
            u = node.row[i].head
            found.items[size] = u
            size += not g.marks[u]
            g.marks[u] = 1
        g.work += 6 + 2 * node.degree
    found.size = size


cdef inline void set_marks(UndoableGraph* g, IntList* vertices, int mark) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(vertices.size):
        g.marks[vertices.items[i]] = mark


cdef inline int list_piece(UndoableGraph* g, int v, IntList* piece) except -1 nogil:
    """Make `piece` the component of v."""
    piece.size = 0
    make_room(piece, g.n + 1)
    flood(g, v, piece)
    set_marks(g, piece, 0)
    return 0


cdef inline int in_smallest_piece(UndoableGraph* g, IntList* scratch) except -2 nogil:
    """A vertex of the smallest component, or -1 if there is just one."""
    cdef Py_ssize_t start, fewest = g.n
    cdef int i = 0, chosen = -1
    scratch.size = 0
    make_room(scratch, g.n + 1)
    while scratch.size < g.n:
        if not g.marks[g.members[i]]:
            start = scratch.size
            flood(g, g.members[i], scratch)
            if scratch.size - start < fewest:
                chosen, fewest = g.members[i], scratch.size - start
        i += 1
    set_marks(g, scratch, 0)
    return chosen
