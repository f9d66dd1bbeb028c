# Light vertex covers in nearly linear time: NetworkX's own, and one by reducing and peeling.
#
# A cover is a byte for each vertex. Weights are finite and not negative.

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy

from base.arena cimport Arena, carve, carve_ints
from base.tournament cimport Tournament, enter, open_tournament, score_of, winner, withdraw
from base.watch cimport Watch, tick
from graph.rows cimport Rows, length_of


cdef enum:
    OUT = 0
    IN = 1
    LOOPED = 2  # the vertex has a loop, and so is in every cover


cdef inline double* copied(const double* weights, int n, Arena* arena) except NULL nogil:
    return <double*>memcpy(carve(arena, n, sizeof(double)), weights, n * sizeof(double))


cdef inline int cover_by_local_ratio(
    unsigned char* cover, const Rows* arcs, const double* weights, Arena* arena, Watch* watch
) except -1 nogil:
    """Bar-Yehuda and Even's cover, at most twice the optimum. Given NetworkX's rows, it equals NetworkX's."""
    cdef double* costs = copied(weights, arcs.n, arena)
    cdef int u, v
    cdef int64_t e
    for u in range(arcs.n):
        for e in range(arcs.offsets[u], arcs.offsets[u + 1]):
            v = arcs.neighbours[e]
            if v == u:
                cover[u] = LOOPED
            elif cover[u] or cover[v]:
                continue
            elif costs[u] <= costs[v]:
                cover[u], costs[v] = IN, costs[v] - costs[u]
            else:
                cover[v], costs[u] = IN, costs[u] - costs[v]
        tick(watch, 8 + 8 * <int64_t>length_of(arcs, u))
    return 0


cdef inline void leave_out_if_spare(unsigned char* cover, const Rows* graph, int v) noexcept nogil:
    cdef int64_t e
    if cover[v] == IN:
        for e in range(graph.offsets[v], graph.offsets[v + 1]):
            if cover[graph.neighbours[e]] == OUT:
                return
        cover[v] = OUT


cdef struct Peeling:
    const Rows* graph
    double* costs
    int* degrees  # by vertex: its degree among the vertices that are left, or -1 once removed
    int* leaves  # a stack of the vertices whose degree has fallen to 1 or less
    int leaf_count
    int* settled  # the leaves that have been removed, in that order
    int settled_count


cdef inline void remove(Peeling* p, int v) noexcept nogil:
    cdef int64_t e
    cdef int u
    p.degrees[v] = -1
    for e in range(p.graph.offsets[v], p.graph.offsets[v + 1]):
        u = p.graph.neighbours[e]
        if p.degrees[u] > 0:
            p.degrees[u] -= 1
            if p.degrees[u] == 1:
                p.leaves[p.leaf_count] = u
                p.leaf_count += 1


cdef inline void settle_leaf(Peeling* p, int v) noexcept nogil:
    """Remove the leaf v. A lighter neighbour covers its edge; a heavier one stays, less v's cost."""
    cdef int64_t e
    cdef int u = -1
    for e in range(p.graph.offsets[v], p.graph.offsets[v + 1]):
        if p.degrees[p.graph.neighbours[e]] >= 0:
            u = p.graph.neighbours[e]
    remove(p, v)
    if u >= 0 and u != v:
        p.costs[u] -= p.costs[v]
        if p.costs[u] <= 0:
            remove(p, u)


cdef inline int settle_leaves(Peeling* p, Watch* watch) except -1 nogil:
    cdef int v
    while p.leaf_count:
        p.leaf_count -= 1
        v = p.leaves[p.leaf_count]
        if p.degrees[v] >= 0:
            p.settled[p.settled_count] = v
            p.settled_count += 1
            settle_leaf(p, v)
        tick(watch, 32 + 16 * <int64_t>length_of(p.graph, v))
    return 0


cdef inline uint32_t edges_per_cost(const Peeling* p, int v) noexcept nogil:
    """Degree over cost, as the bits of a float, which sort as the float does."""
    cdef float ratio = min(p.degrees[v] / p.costs[v], 1e38) if p.costs[v] > 0 else 2e38
    cdef uint32_t score
    memcpy(&score, &ratio, sizeof(score))
    return score


cdef inline int cover_by_peeling(
    unsigned char* cover, const Rows* graph, const double* weights, Arena* arena, Watch* watch
) except -1 nogil:
    """Chang, Li and Zhang's peeling: settle the leaves, or if there are none take the most edges per cost.

    `cover` must start with every vertex in.
    """
    cdef int i, v, n = graph.n
    cdef Peeling p
    cdef Tournament left
    p.graph, p.costs, p.degrees = graph, copied(weights, n, arena), carve_ints(arena, n)
    p.leaves, p.settled, p.leaf_count, p.settled_count = carve_ints(arena, n), carve_ints(arena, n), 0, 0
    for v in range(n):
        p.degrees[v] = length_of(graph, v)
        p.leaves[p.leaf_count] = v
        p.leaf_count += p.degrees[v] <= 1
    for v in range(n):
        if cover[v] == LOOPED:
            remove(&p, v)
    settle_leaves(&p, watch)
    open_tournament(&left, arena, n)
    for v in range(n):
        if p.degrees[v] >= 0:
            enter(&left, v, edges_per_cost(&p, v))
    while winner(&left) >= 0:
        v = winner(&left)
        if p.degrees[v] >= 0 and edges_per_cost(&p, v) < score_of(&left, v):
            enter(&left, v, edges_per_cost(&p, v))
            continue
        withdraw(&left, v)
        if p.degrees[v] >= 0:
            remove(&p, v)
            settle_leaves(&p, watch)
        tick(watch, 32 + 16 * <int64_t>length_of(graph, v))
    for i in reversed(range(p.settled_count)):
        leave_out_if_spare(cover, graph, p.settled[i])
    return 0


cdef inline unsigned char* light_cover(
    const Rows* arcs, const Rows* graph, const double* weights, Arena* arena, Watch* watch
) except NULL nogil:
    """A minimal cover, never heavier than NetworkX's for the `arcs`. `graph` has each arc both ways."""
    cdef unsigned char* first = <unsigned char*>carve(arena, graph.n, 1)
    cdef unsigned char* second = <unsigned char*>carve(arena, graph.n, 1)
    cdef double saved = 0, added = 0
    cdef int v
    cover_by_local_ratio(first, arcs, weights, arena, watch)
    for v in range(graph.n):
        second[v] = max(first[v], <unsigned char>IN)
    cover_by_peeling(second, graph, weights, arena, watch)
    for v in range(graph.n):
        leave_out_if_spare(first, graph, v)
        leave_out_if_spare(second, graph, v)
        saved += weights[v] * (first[v] > second[v])
        added += weights[v] * (first[v] < second[v])
        tick(watch, 32)
    # The margin is more than the rounding of 2 ** 31 terms can add up to.
    return second if added * (1 + 1e-6) < saved else first
