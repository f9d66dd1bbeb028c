# Replays the journal of an undoable graph, with no rules. It checks each edit, which may come from a file.
#
# An edit is its kind, followed by the vertex if it is REMOVED; by the weight if one is ADDED; by the
# neighbour if the vertex just added is LINKED; and by the vertex and its new weight if it is REWEIGHED.
# A weight is two numbers of 31 bits, the high one first. Checkpoints store journals, so this layout is fixed.

from libc.stdint cimport int64_t

from independent.undoable_graph cimport (
    ADDED, LINKED, REMOVED, REWEIGHED, UndoableGraph, add_vertex, link, remove_vertex, reserve_row,
    reserve_vertices, reweigh
)


cdef inline bint is_live(UndoableGraph* g, int v) noexcept nogil:
    return 0 <= v < g.numbered and g.nodes[v].live


cdef inline int64_t weight_within(const int* halves, int64_t room) noexcept nogil:
    """The weight, or 0 if it is not positive and below `room`."""
    if halves[0] < 0 or halves[1] < 0:
        return 0
    cdef int64_t weight = <int64_t>halves[0] << 31 | halves[1]
    return weight if weight < room else 0


cdef inline bint may_link(UndoableGraph* g, int newest, int u) noexcept nogil:
    cdef int degree
    if not is_live(g, u) or u == newest:
        return False
    degree = g.nodes[u].degree
    return degree == 0 or g.nodes[u].row[degree - 1].head != newest


cdef inline bint replay(UndoableGraph* g, const int* edits, Py_ssize_t size) except -1 nogil:
    """Make the edits. If one does not fit the graph, return False and leave the earlier ones made."""
    cdef const int* end = edits + size
    cdef int64_t weight, room
    cdef int newest
    while end - edits >= 2:
        room = (<int64_t>1 << 62) - g.total
        if edits[0] == REMOVED and is_live(g, edits[1]):
            remove_vertex(g, edits[1])
            edits += 2
        elif edits[0] == REWEIGHED and end - edits >= 4 and is_live(g, edits[1]):
            weight = weight_within(edits + 2, room + g.nodes[edits[1]].weight)
            if not weight:
                return False
            reweigh(g, edits[1], weight)
            edits += 4
        elif edits[0] == ADDED and end - edits >= 3 and weight_within(edits + 1, room):
            reserve_vertices(g, 1)
            newest = add_vertex(g, weight_within(edits + 1, room), 0)
            edits += 3
            while end - edits >= 2 and edits[0] == LINKED and may_link(g, newest, edits[1]):
                reserve_row(&g.nodes[newest], g.nodes[newest].degree + 1)
                link(g, newest, edits[1])
                edits += 2
        else:
            return False
    return edits == end
