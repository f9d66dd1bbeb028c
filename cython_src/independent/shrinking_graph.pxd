# A weighted graph that loses vertices and gains edges, at a cost that hubs do not raise.
#
# A removed vertex stays in its neighbours' rows until they are next read. No edge between two live
# vertices is ever lost, so two are adjacent if the sorted input says so or the table of added edges does.

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from graph.sorted_rows cimport row_has


cdef struct Vertex:
    int* row  # every live neighbour once, and perhaps removed ones, in no order
    int64_t weight
    int degree  # live neighbours
    int length  # entries in the row
    int capacity
    unsigned char was_joined  # it is an end of an added edge


# A block is followed by rows that have outgrown their first place. Freeing them one by one would be slow.
cdef struct Block:
    Block* older
    size_t size
    size_t used


cdef struct ShrinkingGraph:
    int n
    int live_count
    unsigned char* live
    Vertex* vertices
    int* entries  # the rows, as first laid out
    Block* block
    const int64_t* offsets  # with `neighbours`: the input, which must outlive the graph
    const int* neighbours
    uint64_t* added  # open addressing, at most half full; 0 is an empty slot
    size_t added_count
    size_t added_slots  # a power of two
    int64_t steps  # work that the owner has yet to account for


cdef inline void* zeroed(size_t count, size_t size) except NULL nogil:
    cdef void* block = calloc(count + 1, size)
    if block == NULL:
        with gil:
            raise MemoryError
    return block


cdef inline int allocate(
    ShrinkingGraph* g, int n, const int64_t* offsets, const int* neighbours
) except -1 nogil:
    """`g` must start as zeros. Call `load` for each vertex next, and `release` whatever happens."""
    g.offsets, g.neighbours = offsets, neighbours
    g.live = <unsigned char*>zeroed(n, 1)
    g.vertices = <Vertex*>zeroed(n, sizeof(Vertex))
    g.entries = <int*>zeroed(offsets[n], sizeof(int))
    g.added_slots = 64
    g.added = <uint64_t*>zeroed(g.added_slots, sizeof(uint64_t))
    g.n = g.live_count = n
    return 0


cdef inline void load(ShrinkingGraph* g, int v, int64_t weight) noexcept nogil:
    cdef int degree = <int>(g.offsets[v + 1] - g.offsets[v])
    g.live[v] = True
    g.vertices[v] = Vertex(g.entries + g.offsets[v], weight, degree, degree, degree, False)
    if degree:
        memcpy(g.vertices[v].row, g.neighbours + g.offsets[v], degree * sizeof(int))
    g.steps += 4 + degree // 4


cdef inline void release(ShrinkingGraph* g) noexcept nogil:
    cdef Block* older
    while g.block != NULL:
        older = g.block.older
        free(g.block)
        g.block = older
    free(g.live)
    free(g.vertices)
    free(g.entries)
    free(g.added)


cdef inline int* live_row(ShrinkingGraph* g, int v) noexcept nogil:
    """The row of v with just its `degree` live neighbours. It holds until v gains an edge."""
    cdef Vertex* vertex = &g.vertices[v]
    cdef int i, u, kept = 0
    g.steps += 1 + vertex.length
    if vertex.length != vertex.degree:
        for i in range(vertex.length):
            u = vertex.row[i]
            vertex.row[kept] = u
            kept += g.live[u]
        vertex.length = kept
    return vertex.row


cdef inline uint64_t edge_key(int u, int v) noexcept nogil:
    return <uint64_t>min(u, v) << 32 | <uint64_t>max(u, v)


cdef inline uint64_t* slot_of(uint64_t* table, size_t slots, uint64_t key) noexcept nogil:
    cdef uint64_t mixed = key * 0x9E3779B97F4A7C15ULL
    mixed = (mixed ^ mixed >> 32) * 0xBF58476D1CE4E5B9ULL
    cdef size_t i = <size_t>(mixed ^ mixed >> 32) & (slots - 1)
    while table[i] != 0 and table[i] != key:
        i = (i + 1) & (slots - 1)
    return &table[i]


cdef inline bint adjacent(ShrinkingGraph* g, int u, int v) noexcept nogil:
    """Whether u and v, which must both be live, are adjacent."""
    g.steps += 4
    if g.offsets[u + 1] - g.offsets[u] > g.offsets[v + 1] - g.offsets[v]:
        u, v = v, u
    if row_has(g.offsets, g.neighbours, u, v):
        return True
    if not (g.vertices[u].was_joined and g.vertices[v].was_joined):
        return False
    return slot_of(g.added, g.added_slots, edge_key(u, v))[0] != 0


cdef inline int* new_row(ShrinkingGraph* g, size_t capacity) except NULL nogil:
    cdef Block* block = g.block
    cdef size_t size
    if block == NULL or block.size - block.used < capacity:
        size = capacity + (1024 if block == NULL else 2 * block.size)
        block = <Block*>zeroed(size + sizeof(Block), sizeof(int))
        block[0] = Block(g.block, size, 0)
        g.block = block
    block.used += capacity
    return <int*>(block + 1) + block.used - capacity


cdef inline int append_neighbour(ShrinkingGraph* g, int v, int u) except -1 nogil:
    cdef Vertex* vertex = &g.vertices[v]
    if vertex.length == vertex.capacity:
        live_row(g, v)
        # Grow the row unless over an eighth of it is now free, or a hub would be swept for each new edge.
        if vertex.capacity - vertex.length <= vertex.capacity // 8:
            vertex.capacity = <int>min(2 * <int64_t>vertex.capacity + 2, 0x7FFFFFFF)
            vertex.row = <int*>memcpy(new_row(g, vertex.capacity), vertex.row, vertex.length * sizeof(int))
    vertex.row[vertex.length] = u
    vertex.length += 1
    vertex.degree += 1
    vertex.was_joined = True
    return 0


cdef inline int join(ShrinkingGraph* g, int u, int v) except -1 nogil:
    """Add the edge between two distinct live vertices, unless it is there."""
    cdef uint64_t* larger
    cdef size_t i
    if adjacent(g, u, v):
        return 0
    if 2 * g.added_count >= g.added_slots:
        larger = <uint64_t*>zeroed(2 * g.added_slots, sizeof(uint64_t))
        for i in range(g.added_slots):
            if g.added[i]:
                slot_of(larger, 2 * g.added_slots, g.added[i])[0] = g.added[i]
        free(g.added)
        g.steps += g.added_slots
        g.added, g.added_slots = larger, 2 * g.added_slots
    slot_of(g.added, g.added_slots, edge_key(u, v))[0] = edge_key(u, v)
    g.added_count += 1
    g.steps += 16
    append_neighbour(g, u, v)
    return append_neighbour(g, v, u)
