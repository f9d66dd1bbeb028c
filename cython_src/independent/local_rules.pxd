# The rules that look at one vertex, the centre, and the graph among its neighbours.
#
# Why each is sound is in docs/independent-sets.md. Each works on the neighbourhood last surveyed, and
# returns whether it applied. The search and the proof both reduce a graph through `exhaust`.

from libc.stdint cimport int64_t

from base.bitset cimport Word, bit, first_bits
from independent.reducer cimport (
    MERGED, REPLACED, SIMPLICIAL_REMOVED, TRANSFERRED, Neighbourhood, Reducer, change_weight, dequeue, drop,
    enqueue, may_outweigh, obey_watch, survey, tell
)
from independent.struction cimport Struction, apply_struction, edge_growth, plan_struction
from independent.trail cimport BRINGS, EVICTS, JOINS_UNLESS
from independent.undoable_graph cimport Node, cut_edge, record, remove_vertex


cdef enum:
    SIMPLICIAL = 1
    SINGLE_EDGE = 2
    TWIN = 4
    TRANSFER = 8
    STRUCTION = 16
    USUAL_RULES = SIMPLICIAL | SINGLE_EDGE | TWIN | STRUCTION  # no transfers, which break up cliques


cdef struct Rules:
    int wanted  # the sum of the flags of the rules to apply
    int struction_degree  # the highest degree of a struction's centre
    int edges_per_vertex  # the most edges that a struction may add for each vertex that it saves


cdef inline bint remove_simplicial(Reducer* r) except -1 nogil:
    """If the neighbours are a clique, remove the centre and take its weight off each of them."""
    cdef Neighbourhood* around = &r.around
    cdef int64_t weight = r.g.nodes[around.centre].weight
    cdef int i
    for i in range(around.size):
        if around.apart[i]:
            return False
    tell(r, SIMPLICIAL_REMOVED, around.centre, around.vertices, around.size + 1)
    r.g.gain += weight
    remove_vertex(&r.g, around.centre)
    for i in range(around.size):
        change_weight(r, around.vertices[i], -weight)
    record(&r.g, around.centre, JOINS_UNLESS, around.vertices, around.size)
    return True


cdef inline bint drop_replaceable(Reducer* r) except -1 nogil:
    """The single-edge rule, of which domination is a case: drop neighbours that the centre can replace."""
    cdef Neighbourhood* around = &r.around
    cdef int64_t weight = r.g.nodes[around.centre].weight
    cdef Word left = first_bits(around.size)
    cdef int i
    for i in range(around.size):
        if not may_outweigh(r, around.apart[i] & left, weight - around.weights[i]):
            tell(r, REPLACED if around.apart[i] else MERGED, around.vertices[i], &around.centre, 1)
            drop(r, around.vertices[i])
            left ^= bit(i)
    return left != first_bits(around.size)


cdef inline bint transfer_weight(Reducer* r) except -1 nogil:
    """Cut the edge to a heavier neighbour that is adjacent to all the others."""
    cdef Neighbourhood* around = &r.around
    cdef int64_t weight = r.g.nodes[around.centre].weight
    cdef int i
    for i in range(around.size):
        if not around.apart[i] and around.weights[i] > weight:
            tell(r, TRANSFERRED, around.vertices[i], &around.centre, 1)
            cut_edge(&r.g, around.centre, i)
            change_weight(r, around.vertices[i], -weight)
            enqueue(r, around.centre)
            record(&r.g, around.vertices[i], EVICTS, &around.centre, 1)
            return True
    return False


cdef inline bint merge_twin(Reducer* r) except -1 nogil:
    """Merge into the centre a vertex that has the same neighbours."""
    cdef Neighbourhood* around = &r.around
    cdef Node* nodes = r.g.nodes
    cdef int i, j, u, twin = -1, size = around.size
    if size == 0:
        return False
    cdef Node* fewest = &nodes[around.vertices[0]]
    for i in range(size):
        r.g.marks[around.vertices[i]] = 1
        if nodes[around.vertices[i]].degree < fewest.degree:
            fewest = &nodes[around.vertices[i]]
    for i in range(fewest.degree):
        u = fewest.row[i].head
        if nodes[u].degree == size and u != around.centre:
            j = 0
            while j < size and r.g.marks[nodes[u].row[j].head]:
                j += 1
            if j == size:
                twin = u
                break
    for i in range(size):
        r.g.marks[around.vertices[i]] = 0
    r.g.work += 3 * (size + fewest.degree)
    if twin < 0:
        return False
    tell(r, MERGED, twin, &around.centre, 1)
    drop(r, twin)
    change_weight(r, around.centre, nodes[twin].weight)
    record(&r.g, around.centre, BRINGS, &twin, 1)
    return True


cdef inline int examine(Reducer* r, Struction* s, Rules rules, int v) except -1 nogil:
    """Apply the first of the rules that fits the centre v."""
    if not survey(r, v):
        return 0
    if rules.wanted & SIMPLICIAL and remove_simplicial(r):
        return 0
    if rules.wanted & SINGLE_EDGE and drop_replaceable(r):
        return 0
    if rules.wanted & TRANSFER and transfer_weight(r):
        return 0
    if rules.wanted & TWIN and merge_twin(r):
        return 0
    if rules.wanted & STRUCTION and r.around.size <= rules.struction_degree and plan_struction(r, s, -1):
        if edge_growth(r, s) <= <int64_t>rules.edges_per_vertex * (r.around.size + 1 - s.count):
            apply_struction(r, s)
    return 0


cdef inline int exhaust(Reducer* r, Struction* s, Rules rules) except -1 nogil:
    """Apply the rules until the queue is empty. Each takes away a vertex or, failing that, an edge."""
    cdef int v = dequeue(r)
    while v >= 0:
        examine(r, s, rules, v)
        obey_watch(r)
        v = dequeue(r)
    return 0
