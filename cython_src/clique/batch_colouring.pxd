# NUMBER for 64 nodes of one matrix at once, a byte lane for each.
#
# A vertex's colour is one bit of its lane, so a pass makes eight classes. The colours that a vertex may not
# take are the OR over its earlier neighbours, which is the same loads for every lane. Tables hold that OR
# for each subset of four vertices. They are made for a panel of 32 vertices at a time, to stay in the cache.

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from base.bitset cimport Word
from base.octets cimport (
    BYTE_FLIP, Octets, any_set, both, either, equal, little_endian, load, plus, plus_if_apart, splat, store,
    without, zip_high, zip_low
)
from clique.search_state cimport Matrix, SliceState, give_back, take


cdef enum:
    COLOURED_AT_ONCE = 64
    PANEL = 4  # the bytes of a row that one set of tables covers, which is 32 vertices


cdef struct Table:
    Octets of_subset[16]


cdef struct Subsets:
    # The matrix, with each four bits of a row turned into a byte: the offset, in words, of their table entry.
    const uint8_t* places
    Py_ssize_t stride


cdef inline Word to_places(Word bits) noexcept nogil:
    """Turn 32 bits of a row into the eight bytes that `Subsets` holds for them."""
    bits = (bits | bits << 16) & 0x0000FFFF0000FFFFULL
    bits = (bits | bits << 8) & 0x00FF00FF00FF00FFULL
    return little_endian((bits << 3 | bits << 7) & 0x7878787878787878ULL)


cdef inline Subsets take_subsets(SliceState* search, const Matrix* matrix) noexcept nogil:
    cdef Py_ssize_t i, count = matrix.n * matrix.words, padded = ((matrix.n + 7) & ~7) * matrix.words + 1
    cdef Word* places = <Word*>take(search, 2 * padded * sizeof(Word))
    cdef const Word* rows = matrix.rows
    for i in range(count):
        places[2 * i] = to_places(rows[i] & 0xFFFFFFFFULL)
        places[2 * i + 1] = to_places(rows[i] >> 32)
    for i in range(2 * count, 2 * padded):
        places[i] = 0
    search.work += count // 4
    return Subsets(<uint8_t*>places, 2 * matrix.words * sizeof(Word))


cdef inline Word panel_at(const uint8_t* places) noexcept nogil:
    """A row's eight table offsets for one panel, in a single load, since loads limit a pass."""
    cdef Word panel
    memcpy(&panel, places, sizeof(Word))
    return little_endian(panel)


cdef inline void zip_eight(const Octets* source, Octets* target) noexcept nogil:
    """One step of a byte transposition: rotate each byte's seven-bit index (Octets, place in a run of 16)."""
    cdef int i
    cdef Octets a, b
    for i in range(4):
        a, b = load(source + i), load(source + i + 4)
        store(target + 2 * i, zip_low(a, b))
        store(target + 2 * i + 1, zip_high(a, b))


cdef inline void to_planes(const Word* words, Octets* planes) noexcept nogil:
    """Transpose one word of each of 64 nodes into eight planes, each with one byte of every node."""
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


cdef inline Octets with_byte(Octets colours, const Table* tables, Word panel) noexcept nogil:
    """Add the colours of a row's vertices in one byte, whose two tables are given."""
    return either(either(colours, look_up(tables, panel & 0xFF)), look_up(tables + 1, panel >> 8 & 0xFF))


cdef inline Octets colour_vertex(Table* table, int i, Word panel, Octets taken) noexcept nogil:
    """Give vertex i of four the first free colour, enter it in their table, and return it."""
    cdef int s
    if i:
        taken = either(taken, look_up(table, panel & ((8 << i) - 1)))
    cdef Octets own = without(plus(taken, splat(1)), taken)
    store(&table.of_subset[1 << i], own)
    for s in range(1, 1 << i):
        store(&table.of_subset[(1 << i) + s], either(own, load(&table.of_subset[s])))
    return own


cdef inline Octets colour_four(
    const uint8_t* places, Py_ssize_t step, Py_ssize_t before, int half, Table* tables, const Octets* taken,
    Octets left
) noexcept nogil:
    """Colour four vertices of the panel's byte number `before`. Add to `left` those that get no colour."""
    cdef Py_ssize_t _
    cdef Octets a = load(taken), b = load(taken + 1), c = load(taken + 2), d = load(taken + 3)
    cdef Word of_a = panel_at(places), of_b = panel_at(places + step)
    cdef Word of_c = panel_at(places + 2 * step), of_d = panel_at(places + 3 * step)
    for _ in range(before):
        a, b = with_byte(a, tables, of_a), with_byte(b, tables, of_b)
        c, d = with_byte(c, tables, of_c), with_byte(d, tables, of_d)
        of_a, of_b, of_c, of_d = of_a >> 16, of_b >> 16, of_c >> 16, of_d >> 16
        tables += 2
    if half:
        a, b = either(a, look_up(tables, of_a & 0xFF)), either(b, look_up(tables, of_b & 0xFF))
        c, d = either(c, look_up(tables, of_c & 0xFF)), either(d, look_up(tables, of_d & 0xFF))
        of_a, of_b, of_c, of_d = of_a >> 8, of_b >> 8, of_c >> 8, of_d >> 8
        tables += 1
    a = colour_vertex(tables, 0, of_a, a)
    b = colour_vertex(tables, 1, of_b, b)
    c = colour_vertex(tables, 2, of_c, c)
    d = colour_vertex(tables, 3, of_d, d)
    left = plus_if_apart(left, splat(1 << 4 * half), a, a)
    left = plus_if_apart(left, splat(2 << 4 * half), b, b)
    left = plus_if_apart(left, splat(4 << 4 * half), c, c)
    return plus_if_apart(left, splat(8 << 4 * half), d, d)


cdef inline void colour_pass(
    Subsets subsets, Py_ssize_t first, Py_ssize_t stop, Octets closed, Table* tables, Octets* taken,
    Octets* planes
) noexcept nogil:
    """Make up to eight classes from planes `first` to `stop`. A lane may not use its `closed` colours."""
    cdef Py_ssize_t v, i, byte, step = subsets.stride
    cdef Octets colours, left, others = without(splat(0xFF), closed)
    cdef const uint8_t* places
    cdef Word panel
    for byte in range(first, stop):
        left = load(planes + (byte ^ BYTE_FLIP))
        for i in range(8):
            store(taken + 8 * byte + i, plus_if_apart(closed, others, left, splat(1 << i)))
    while first < stop:
        places = subsets.places + 8 * first * step + 2 * first
        for byte in range(first, min(first + PANEL, stop)):
            left = colour_four(places, step, byte - first, 0, tables, taken + 8 * byte, splat(0))
            left = colour_four(places + 4 * step, step, byte - first, 1, tables, taken + 8 * byte + 4, left)
            store(planes + (byte ^ BYTE_FLIP), both(load(planes + (byte ^ BYTE_FLIP)), left))
            places += 8 * step
        for v in range(8 * (first + PANEL), 8 * stop):
            panel = panel_at(places)
            colours = load(taken + v)
            for i in range(PANEL):
                colours = with_byte(colours, tables + 2 * i, panel)
                panel >>= 16
            store(taken + v, colours)
            places += step
        first += PANEL


cdef inline void number_batch(
    SliceState* search, const Matrix* matrix, Subsets subsets, const Word* candidates, Word* branching,
    int stride, const int64_t* weights, int count
) noexcept nogil:
    """Set `branching` to the candidates that NUMBER leaves, for `count` nodes.

    In both arrays, word w of node i is at `stride` * w + i.
    """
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
    give_back(search, mark)
