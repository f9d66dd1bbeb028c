# NetworkX's greedy colourings, with its choice among ties: the higher degree, and then the earlier node.

from libc.stdint cimport int64_t

from base.arena cimport Arena, carve, carve_ints
from base.bitset cimport Word, bit
from base.sorting cimport by_falling_count
from base.tournament cimport Tournament, enter, open_tournament, score_of, winner, withdraw
from base.watch cimport Watch, tick
from graph.rows cimport Rows, length_of


cdef struct Colouring:
    int* order  # the vertices as they were coloured
    int* colours  # by vertex, from 1; 0 until it has one
    int* barred_for  # by colour: 1 more than the last vertex that could not have it


cdef inline int give_colour(Colouring* c, const Rows* graph, int v, Watch* watch) except -1 nogil:
    """Give v the first colour that no neighbour has, and return it."""
    cdef int64_t e
    cdef int colour = 1
    for e in range(graph.offsets[v], graph.offsets[v + 1]):
        c.barred_for[c.colours[graph.neighbours[e]]] = v + 1
    while c.barred_for[colour] == v + 1:
        colour += 1
    c.colours[v] = colour
    tick(watch, 8 + 8 * <int64_t>length_of(graph, v))
    return colour


cdef inline int colour_greedily(
    Colouring* c, const Rows* graph, const int* degrees, bint by_saturation, Arena* arena, Watch* watch
) except -1 nogil:
    cdef int i, n = graph.n
    c.order = by_falling_count(n, degrees, arena)
    c.colours, c.barred_for = carve_ints(arena, n), carve_ints(arena, n + 2)
    if by_saturation:
        return colour_by_saturation(c, graph, arena, watch)
    for i in range(n):
        give_colour(c, graph, c.order[i], watch)
    return 0


cdef inline int colour_by_saturation(
    Colouring* c, const Rows* graph, Arena* arena, Watch* watch
) except -1 nogil:
    """Brelaz's DSATUR: next is the vertex that sees the most colours, and of those the first in the order."""
    cdef int i, u, v, colour, n = graph.n
    cdef const int* by_degree = c.order
    cdef int* places = carve_ints(arena, n)
    cdef Word** seen = <Word**>carve(arena, n // 64 + 1, sizeof(Word*))  # for each 64 colours, by vertex
    cdef Tournament waiting
    cdef int64_t e
    open_tournament(&waiting, arena, n)
    for i in range(n):
        places[by_degree[i]] = i
        enter(&waiting, i, 0)
    c.order = carve_ints(arena, n)
    for i in range(n):
        v = c.order[i] = by_degree[winner(&waiting)]
        withdraw(&waiting, places[v])
        colour = give_colour(c, graph, v, watch)
        if seen[colour >> 6] == NULL:
            seen[colour >> 6] = <Word*>carve(arena, n, sizeof(Word))
        for e in range(graph.offsets[v], graph.offsets[v + 1]):
            u = graph.neighbours[e]
            if not c.colours[u] and not seen[colour >> 6][u] & bit(colour):
                seen[colour >> 6][u] |= bit(colour)
                enter(&waiting, places[u], score_of(&waiting, places[u]) + 1)
    return 0
