# NUMBER for 64 nodes of one matrix at once, a byte lane for each.
#
# A vertex's colour is one bit of its lane, so a pass makes eight classes. The colours that a vertex may not
# take are the OR over its earlier neighbours, which is the same loads for every lane. Tables hold that OR
# for each subset of four vertices. They are made for a panel of 32 vertices at a time, to stay in the cache.

from libc.stdint cimport int64_t, uint8_t

from base.bitset cimport Word
from base.octets cimport (
    BYTE_FLIP, Octets, any_set, both, either, equal, load, plus, splat, store, without, zip_high, zip_low
)
from clique.search_state cimport Matrix, SliceState, take


cdef enum:
    COLOURED_AT_ONCE = 64
    PANEL = 4  # bytes of a row


cdef struct Table:
    Octets of_subset[16]


cdef struct Subsets:
    # The matrix as places in the tables, in words: for each byte of a row, of its low and of its high half.
    const uint8_t* low
    const uint8_t* high
    Py_ssize_t stride


cdef inline Subsets take_subsets(SliceState* search, const Matrix* matrix) noexcept nogil:
    cdef int i, count = matrix.n * matrix.words, padded = ((matrix.n + 7) & ~7) * matrix.words
    cdef Word* low = <Word*>take(search, padded * sizeof(Word))
    cdef Word* high = <Word*>take(search, padded * sizeof(Word))
    cdef const Word* rows = matrix.rows
    for i in range(count):
        low[i] = rows[i] << 3 & 0x7878787878787878ULL
        high[i] = rows[i] >> 1 & 0x7878787878787878ULL
    for i in range(count, padded):
        low[i] = high[i] = 0
    search.work += count // 4
    return Subsets(<uint8_t*>low, <uint8_t*>high, matrix.words * sizeof(Word))


cdef inline void zip_eight(const Octets* source, Octets* target) noexcept nogil:
    """Number the bytes by their Octets and then their place in a run of 16: this rotates those seven bits."""
    cdef int i
    cdef Octets a, b
    for i in range(4):
        a, b = load(source + i), load(source + i + 4)
        store(target + 2 * i, zip_low(a, b))
        store(target + 2 * i + 1, zip_high(a, b))


cdef inline void to_planes(const Word* words, Octets* planes) noexcept nogil:
    """From a word of each node to eight planes, each with one byte of every node."""
    cdef Octets a[8]
    cdef Octets b[8]
    zip_eight(<const Octets*>words, a)
    zip_eight(a, b)
    zip_eight(b, a)
    zip_eight(a, planes)


cdef inline void from_planes(const Octets* planes, Word* words) noexcept nogil:
    cdef Octets a[8]
    cdef Octets b[8]
    zip_eight(planes, a)
    zip_eight(a, b)
    zip_eight(b, <Octets*>words)


cdef inline int lane_of(int node) noexcept nogil:
    return (node & 6) << 3 | (node >> 3) << 1 | node & 1


cdef inline Octets look_up(const Table* table, size_t place) noexcept nogil:
    return load(<const Word*>table + place)


cdef inline Octets with_byte(
    Octets colours, const Table* tables, const uint8_t* low, const uint8_t* high, Py_ssize_t byte
) noexcept nogil:
    """Add the colours of a row's vertices in one byte, whose two tables are given."""
    colours = either(colours, look_up(tables, low[byte ^ BYTE_FLIP]))
    return either(colours, look_up(tables + 1, high[byte ^ BYTE_FLIP]))


cdef inline Octets colour_vertex(Table* table, int i, size_t place, Octets taken) noexcept nogil:
    """Give vertex i of four the first free colour, and enter it in their table. Returns where it has none."""
    cdef int s
    if i:
        taken = either(taken, look_up(table, place & ((8 << i) - 1)))
    cdef Octets own = without(plus(taken, splat(1)), taken)
    store(&table.of_subset[1 << i], own)
    for s in range(1, 1 << i):
        store(&table.of_subset[(1 << i) + s], either(own, load(&table.of_subset[s])))
    return equal(own, splat(0))


cdef inline void colour_four(
    Subsets subsets, Py_ssize_t first, Py_ssize_t byte, int half, Table* tables, const Octets* taken,
    Octets* plane
) noexcept nogil:
    """Colour half of the vertices of a byte, in the panel that begins at byte `first`."""
    cdef Py_ssize_t v = 8 * byte + 4 * half, step = subsets.stride, i
    cdef const uint8_t* low = subsets.low + v * step
    cdef const uint8_t* high = subsets.high + v * step
    cdef Octets a = load(taken + v), b = load(taken + v + 1), c = load(taken + v + 2), d = load(taken + v + 3)
    cdef Octets left = splat(0xF0 >> 4 * half)
    for i in range(first, byte):
        a = with_byte(a, tables, low, high, i)
        b = with_byte(b, tables, low + step, high + step, i)
        c = with_byte(c, tables, low + 2 * step, high + 2 * step, i)
        d = with_byte(d, tables, low + 3 * step, high + 3 * step, i)
        tables += 2
    low += byte ^ BYTE_FLIP
    if half:
        a, b = either(a, look_up(tables, low[0])), either(b, look_up(tables, low[step]))
        c, d = either(c, look_up(tables, low[2 * step])), either(d, look_up(tables, low[3 * step]))
        tables += 1
        low = high + (byte ^ BYTE_FLIP)
    left = either(left, both(colour_vertex(tables, 0, low[0], a), splat(1 << 4 * half)))
    left = either(left, both(colour_vertex(tables, 1, low[step], b), splat(2 << 4 * half)))
    left = either(left, both(colour_vertex(tables, 2, low[2 * step], c), splat(4 << 4 * half)))
    left = either(left, both(colour_vertex(tables, 3, low[3 * step], d), splat(8 << 4 * half)))
    store(plane, both(load(plane), left))


cdef inline void colour_pass(
    Subsets subsets, Py_ssize_t first, Py_ssize_t stop, Octets closed, Table* tables, Octets* taken,
    Octets* planes
) noexcept nogil:
    """Take out of the planes from `first` to `stop` the classes that are not `closed`."""
    cdef Py_ssize_t v, i, byte
    cdef Octets colours
    cdef const uint8_t* low
    cdef const uint8_t* high
    for byte in range(first, stop):
        colours = load(planes + (byte ^ BYTE_FLIP))
        for i in range(8):
            store(taken + 8 * byte + i, either(closed, equal(both(colours, splat(1 << i)), splat(0))))
    while first < stop:
        for byte in range(first, min(first + PANEL, stop)):
            colour_four(subsets, first, byte, 0, tables, taken, planes + (byte ^ BYTE_FLIP))
            colour_four(subsets, first, byte, 1, tables, taken, planes + (byte ^ BYTE_FLIP))
        for v in range(8 * (first + PANEL), 8 * stop):
            low, high = subsets.low + v * subsets.stride, subsets.high + v * subsets.stride
            colours = load(taken + v)
            for i in range(PANEL):
                colours = with_byte(colours, tables + 2 * i, low, high, first + i)
            store(taken + v, colours)
        first += PANEL


cdef inline void number_batch(
    SliceState* search, const Matrix* matrix, Subsets subsets, const Word* candidates, Word* branching,
    int stride, const int64_t* weights, int count
) noexcept nogil:
    """Word w of node i is at `stride` * w + i. The lanes from `count` on get no classes."""
    cdef char* mark = search.free
    cdef Table* tables = <Table*>take(search, 2 * PANEL * sizeof(Table))
    cdef Octets* planes = <Octets*>take(search, 8 * matrix.words * sizeof(Octets))
    cdef Octets* taken = <Octets*>take(search, 64 * matrix.words * sizeof(Octets))
    cdef uint8_t* thresholds = <uint8_t*>take(search, sizeof(Octets))
    cdef int w, i, first = 0, stop = (matrix.n + 7) >> 3
    cdef int64_t best = search.best
    cdef Octets wanted, closed, full
    for w in range(matrix.words):
        to_planes(candidates + stride * w, planes + 8 * w)
    for i in range(2 * PANEL):
        store(tables + i, splat(0))
    store(thresholds, splat(0))
    for i in range(count):
        thresholds[lane_of(i)] = <uint8_t>min(best - weights[i], 255)
    wanted = load(thresholds)
    while True:
        closed = splat(0xFF)
        full = equal(wanted, splat(0))
        while first < stop and not any_set(without(load(planes + (first ^ BYTE_FLIP)), full)):
            first += 1
        while first < stop and not any_set(without(load(planes + ((stop - 1) ^ BYTE_FLIP)), full)):
            stop -= 1
        if first == stop:
            break
        for i in range(8):  # open a class in each lane that still wants one
            full = equal(wanted, splat(0))
            closed = without(closed, without(splat(1 << i), full))
            wanted = plus(wanted, without(splat(0xFF), full))
        colour_pass(subsets, first, stop, closed, tables, taken, planes)
        search.work += (stop - first) * (stop - first + 16) * 3
    for w in range(matrix.words):
        from_planes(planes + 8 * w, branching + stride * w)
    search.work += 100 * matrix.words
    search.free = mark
