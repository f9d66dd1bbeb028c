# An undoable graph with a queue of the vertices where a rule may apply, and a view of one neighbourhood.
#
# The vertex that a rule looks at is the centre. A set of its neighbours is one word, whose bit i is place i
# of the centre's row.
#
# If a proof is being written, the rules also tell what they do, in a transcript. Each entry there is a
# `Deed`, followed by its other vertices.

from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from base.bitset cimport Word, bit, first_bits, lowest
from base.watch cimport Watch, tick
from base.int_list cimport IntList, make_room, pop, push
from independent.trail cimport JOINS_UNLESS
from independent.undoable_graph cimport (
    Arc, Node, UndoableGraph, append_vertex, link, record, release, remove_vertex,
    reserve_first_rows, reweigh
)


cdef enum:
    WIDEST = 64  # the largest degree of a centre: the bits of a word
    HUB = 1024  # no centre is next to a vertex of this degree, whose row it would have to read
    BUCKETS = 16  # the ranges of degree into which the queue is divided
    SEARCH_STEPS = 128  # the most steps that `may_outweigh` takes before it answers yes

cdef enum:  # kinds of deed
    SIMPLICIAL_REMOVED  # the others, which are the vertex and its neighbours, each lost its weight
    REPLACED  # the vertex was dropped, since the other one can replace it and some neighbours
    MERGED  # the vertex was dropped, since the other one can stand wherever it can
    TRANSFERRED  # the vertex lost its edge to the other one, and as much weight as that has
    CHOICE_MADE  # the vertex is new, and stands for the others
    STRUCTION_APPLIED  # the vertex and its neighbours gave way to the others, which are the last choices made


cdef struct Deed:
    int kind
    int vertex
    int weight_high, weight_low  # the vertex's weight at the time, in halves of 31 bits
    int count  # how many other vertices follow


cdef struct Neighbourhood:
    int centre
    int size
    int vertices[WIDEST + 1]  # the neighbours, and then the centre
    int64_t weights[WIDEST]
    Word apart[WIDEST]  # by neighbour: the others that it is not adjacent to
    int steps_left  # the steps that a search among the neighbours may still take


cdef struct Reducer:
    UndoableGraph g
    IntList buckets[BUCKETS]  # the queue, by degree, since the rules do most and cost least where it is low
    Word filled  # the set of the buckets that are not empty
    Neighbourhood around
    Watch watch
    int64_t watched  # the work that has been reported to `watch`
    bint keeps_transcript
    IntList transcript


cdef inline void release_reducer(Reducer* r) noexcept nogil:
    cdef int i
    release(&r.g)
    free(r.transcript.items)
    for i in range(BUCKETS):
        free(r.buckets[i].items)


cdef inline int obey_watch(Reducer* r) except -1 nogil:
    cdef int64_t work = r.g.work - r.watched
    r.watched = r.g.work
    return tick(&r.watch, work)


cdef inline int tell(Reducer* r, int kind, int vertex, const int* others, int count) except -1 nogil:
    """Add a deed to the transcript, if one is kept."""
    if not r.keeps_transcript:
        return 0
    cdef int64_t weight = r.g.nodes[vertex].weight
    cdef int length = sizeof(Deed) // sizeof(int) + count
    make_room(&r.transcript, length)
    cdef Deed* deed = <Deed*>(r.transcript.items + r.transcript.size)
    deed[0] = Deed(kind, vertex, <int>(weight >> 31), <int>(weight & 0x7FFFFFFF), count)
    memcpy(deed + 1, others, count * sizeof(int))
    r.transcript.size += length
    return 0


cdef inline int enqueue(Reducer* r, int v) except -1 nogil:
    cdef Node* node = &r.g.nodes[v]
    cdef int bucket = node.degree if node.degree < 8 else min(6 + node.degree // 4, BUCKETS - 1)
    if node.degree > WIDEST or 0 < node.queued <= bucket + 1:
        return 0
    node.queued = bucket + 1
    r.filled |= bit(bucket)
    return push(&r.buckets[bucket], v)


cdef inline int dequeue(Reducer* r) noexcept nogil:
    """A live vertex of low degree, or -1 if none waits."""
    cdef int bucket, v
    while r.filled:
        bucket = lowest(r.filled)
        v = pop(&r.buckets[bucket])
        if r.buckets[bucket].size == 0:
            r.filled &= r.filled - 1
        if r.g.nodes[v].queued == bucket + 1:
            r.g.nodes[v].queued = 0
            if r.g.nodes[v].live:
                return v
    return -1


cdef inline int load(Reducer* r, object adjacency, const int64_t[::1] weights) except -1:
    """Fill a reducer that is all zeros but for its watch, and queue every vertex."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef int v, n = <int>weights.shape[0]
    cdef int64_t e
    with nogil:
        reserve_first_rows(&r.g, &offsets[0], n)
        for v in range(n):
            append_vertex(&r.g, weights[v], <int>(offsets[v + 1] - offsets[v]))
            for e in range(offsets[v], offsets[v + 1]):
                if neighbours[e] < v:
                    link(&r.g, v, neighbours[e])
            r.g.work += 60
            obey_watch(r)
        for v in range(n):
            enqueue(r, v)
    return 0


# Edits, each of which queues the vertices that it may have made reducible

cdef inline int enqueue_neighbours(Reducer* r, int v) except -1 nogil:
    cdef Arc* row = r.g.nodes[v].row
    cdef int i
    for i in range(r.g.nodes[v].degree):
        enqueue(r, row[i].head)
    r.g.work += 3 * r.g.nodes[v].degree
    return 0


cdef inline int drop(Reducer* r, int v) except -1 nogil:
    remove_vertex(&r.g, v)
    return enqueue_neighbours(r, v)


cdef inline int take(Reducer* r, int v) except -1 nogil:
    cdef int i
    r.g.gain += r.g.nodes[v].weight
    remove_vertex(&r.g, v)
    for i in range(r.g.nodes[v].degree):
        drop(r, r.g.nodes[v].row[i].head)
    return record(&r.g, v, JOINS_UNLESS, NULL, 0)


cdef inline int change_weight(Reducer* r, int v, int64_t change) except -1 nogil:
    if r.g.nodes[v].weight + change <= 0:
        return drop(r, v)
    reweigh(&r.g, v, r.g.nodes[v].weight + change)
    enqueue(r, v)
    return enqueue_neighbours(r, v) if change < 0 and r.g.nodes[v].degree < HUB else 0


# The neighbourhood

cdef inline bint survey(Reducer* r, int centre) noexcept nogil:
    """Fill `r.around`, unless the centre or a neighbour has too high a degree."""
    cdef Neighbourhood* around = &r.around
    cdef Node* nodes = r.g.nodes
    cdef Word* marks = r.g.marks
    cdef Arc* row = nodes[centre].row
    cdef int i, j, u, size = nodes[centre].degree, arcs = 0
    cdef Word adjacent, everyone = first_bits(size)
    if size > WIDEST:
        return False
    r.g.work += 20 + 6 * size
    for i in range(size):
        u = row[i].head
        if nodes[u].degree >= HUB:
            return False
        around.vertices[i], around.weights[i] = u, nodes[u].weight
    for i in range(size):
        marks[row[i].head] = bit(i)
    for i in range(size):
        u = around.vertices[i]
        row, adjacent = nodes[u].row, bit(i)
        for j in range(nodes[u].degree):
            adjacent |= marks[row[j].head]
        around.apart[i] = everyone & ~adjacent
        arcs += nodes[u].degree
    for i in range(size):
        marks[around.vertices[i]] = 0
    around.centre, around.size, around.vertices[size] = centre, size, centre
    r.g.work += arcs + 6 * size
    return True


cdef inline bint search_heavier(Neighbourhood* around, Word among, int64_t weight) noexcept nogil:
    cdef int i
    while among:
        i = lowest(among)
        among &= among - 1
        around.steps_left -= 1
        if around.weights[i] > weight or around.steps_left < 0:
            return True
        if among & around.apart[i] and search_heavier(
            around, among & around.apart[i], weight - around.weights[i]
        ):
            return True
    return False


cdef inline bint may_outweigh(Reducer* r, Word among, int64_t weight) noexcept nogil:
    """False only if no independent set `among` the neighbours is heavier than `weight`."""
    if weight < 0:
        return True
    r.around.steps_left = SEARCH_STEPS
    cdef bint found = search_heavier(&r.around, among, weight)
    r.g.work += 6 * (SEARCH_STEPS + 2 - r.around.steps_left)
    return found
