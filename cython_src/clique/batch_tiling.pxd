# Tiling: a colouring for 256 nodes of one very dense matrix at once, with a bit for each node.
#
# Such a matrix has few independent sets, so they are listed once, each under its first vertex, its leader.
# A node makes a class of each listed set whose vertices it still has: triples and quadruples first, then
# pairs, then single vertices. The cost does not grow with the classes, and they hold more than greedy ones.

from libc.stdint cimport int64_t, uint16_t
from libc.string cimport memcpy

from base.bitset cimport Word, first_bits, lowest
from base.blocks cimport (
    Block, block_and, block_is_empty, block_of, block_or, block_without, block_xor, transpose_blocks
)
from clique.narrow cimport Set, width
from clique.search_state cimport Matrix, SliceState, give_back, take


cdef enum:
    TILED_AT_ONCE = 256
    COUNTER_BITS = 7
    LONGEST_LIST = 1 << 14  # entries in the lists of sets; `room_for_node` leaves space for no more


cdef struct SmallSets:
    # A vertex is stored as the offset of its Block, in words. A set is stored without its leader.
    uint16_t* larger  # for each leader: itself, its counts of quadruples and triples, then those sets
    uint16_t* pairs  # for each leader: itself, its count of pairs, then its partners
    int larger_size, pairs_size


cdef inline int list_strangers(
    const Set* rows, const Set* among, int u, Set* later, uint16_t* listed
) noexcept nogil:
    """The members of `among` that come after u and are not adjacent to it, as a set and as a list."""
    cdef int w, count = 0
    cdef Word x
    for w in range(width(rows)):
        later.at[w] = x = among.at[w] & ~rows[u].at[w] & ~first_bits(u + 1 - 64 * w)
        while x:
            listed[count] = <uint16_t>(4 * (64 * w + lowest(x)))
            count += 1
            x &= x - 1
    return count


cdef inline bint list_small_sets(
    SliceState* search, const Matrix* matrix, const Set* candidates, SmallSets* sets
) noexcept nogil:
    """List the independent sets of up to four candidates, unless they are too many."""
    cdef const Set* rows = <const Set*>matrix.rows
    cdef int n = matrix.n, u, a, b, c, seconds, thirds, fourths, triples, size = 0, pairs_size = 0
    cdef uint16_t* pairs = <uint16_t*>take(search, (LONGEST_LIST + n + 2) * sizeof(uint16_t))
    cdef uint16_t* larger = <uint16_t*>take(search, (LONGEST_LIST + 3 * n + 3) * sizeof(uint16_t))
    cdef char* mark = search.free
    cdef uint16_t* waiting = <uint16_t*>take(search, (LONGEST_LIST + 2) * sizeof(uint16_t))
    cdef uint16_t* third = <uint16_t*>take(search, n * sizeof(uint16_t))
    cdef uint16_t* fourth = <uint16_t*>take(search, n * sizeof(uint16_t))
    cdef uint16_t* second
    cdef int head
    cdef Set of_one, of_two, of_three
    for u in range(n):
        if not candidates.at[u >> 6] >> (u & 63) & 1:
            continue
        second = pairs + pairs_size + 2
        seconds = list_strangers(rows, candidates, u, &of_one, second)
        pairs[pairs_size], pairs[pairs_size + 1] = <uint16_t>(4 * u), <uint16_t>seconds
        pairs_size += seconds + 2 * (seconds > 0)
        head, triples = size, 0
        size += 3
        for a in range(seconds - 1):
            thirds = list_strangers(rows, &of_one, second[a] // 4, &of_two, third)
            for b in range(thirds):
                if pairs_size + size + triples > LONGEST_LIST:
                    search.work += 3 * LONGEST_LIST
                    return False
                waiting[triples], waiting[triples + 1] = second[a], third[b]
                triples += 2
                fourths = list_strangers(rows, &of_two, third[b] // 4, &of_three, fourth)
                for c in range(fourths):
                    larger[size], larger[size + 1], larger[size + 2] = second[a], third[b], fourth[c]
                    size += 3
        if pairs_size + size + triples > LONGEST_LIST:
            search.work += 3 * LONGEST_LIST
            return False
        larger[head], larger[head + 1] = <uint16_t>(4 * u), <uint16_t>((size - head) // 3 - 1)
        larger[head + 2] = <uint16_t>(triples // 2)
        memcpy(larger + size, waiting, triples * sizeof(uint16_t))
        size = size + triples if triples else head
    sets[0] = SmallSets(larger, pairs, size, pairs_size)
    search.work += 5 * (size + pairs_size)
    give_back(search, mark)
    return True


cdef inline Block* nodes_of(Word* rest, size_t place) noexcept nogil:
    return <Block*>(rest + place)


cdef inline void count_class(Block* counter, Block nodes) noexcept nogil:
    """Subtract 1 from the binary counter of each of the `nodes`. Its top digit says it may make a class."""
    cdef int i
    for i in range(COUNTER_BITS + 1):
        counter[i] = block_xor(counter[i], nodes)
        nodes = block_and(nodes, counter[i])


cdef inline void tile(int n, SmallSets sets, Word* rest, const Block* allowed) noexcept nogil:
    """Make the classes. `rest` has a Block for each vertex: the nodes in which it has no class yet."""
    cdef Block counter[COUNTER_BITS + 1]
    cdef Block seeking, at_first, found, a, b, c
    cdef Block* leader
    cdef const uint16_t* at = sets.larger
    cdef const uint16_t* stop
    cdef int i, triples
    for i in range(COUNTER_BITS + 1):
        counter[i] = allowed[i]
    while at != sets.larger + sets.larger_size:
        leader, stop, triples = nodes_of(rest, at[0]), at + 3 + 3 * at[1], at[2]
        seeking = at_first = block_and(leader[0], counter[COUNTER_BITS])
        at += 3
        while at != stop:
            a, b, c = nodes_of(rest, at[0])[0], nodes_of(rest, at[1])[0], nodes_of(rest, at[2])[0]
            found = block_and(block_and(block_and(b, c), seeking), a)
            seeking = block_xor(seeking, found)
            store_two(rest, at[0], at[1], block_xor(a, found), block_xor(b, found))
            nodes_of(rest, at[2])[0] = block_xor(c, found)
            at += 3
        stop += 2 * triples
        while at != stop:
            a, b = nodes_of(rest, at[0])[0], nodes_of(rest, at[1])[0]
            found = block_and(block_and(b, seeking), a)
            seeking = block_xor(seeking, found)
            store_two(rest, at[0], at[1], block_xor(a, found), block_xor(b, found))
            at += 2
        found = block_xor(at_first, seeking)
        leader[0] = block_xor(leader[0], found)
        count_class(counter, found)
    at = sets.pairs
    while at != sets.pairs + sets.pairs_size:
        leader, stop = nodes_of(rest, at[0]), at + 2 + at[1]
        seeking = at_first = block_and(leader[0], counter[COUNTER_BITS])
        at += 2
        while at != stop:
            a = nodes_of(rest, at[0])[0]
            nodes_of(rest, at[0])[0] = block_without(a, seeking)
            seeking = block_without(seeking, a)
            at += 1
        found = block_xor(at_first, seeking)
        leader[0] = block_xor(leader[0], found)
        count_class(counter, found)
    for i in range(n):
        leader = nodes_of(rest, 4 * i)
        found = block_and(leader[0], counter[COUNTER_BITS])
        leader[0] = block_xor(leader[0], found)
        count_class(counter, found)


cdef inline void store_two(Word* rest, size_t u, size_t v, Block a, Block b) noexcept nogil:
    nodes_of(rest, u)[0], nodes_of(rest, v)[0] = a, b


cdef inline void tile_batch(
    SliceState* search, const Matrix* matrix, SmallSets sets, const Word* candidates, Word* branching,
    const int64_t* weights, int count
) noexcept nogil:
    """Set `branching` to the candidates that tiling leaves, for `count` nodes.

    In both arrays, word w of node i is at TILED_AT_ONCE * w + i.
    """
    cdef char* mark = search.free
    cdef Word* allowed = <Word*>take(search, TILED_AT_ONCE * sizeof(Word))
    cdef int64_t best = search.best
    cdef int i, w
    for i in range(count):
        allowed[i] = (1 << COUNTER_BITS) - 1 + min(best - weights[i], 1 << COUNTER_BITS)
    for i in range(count, TILED_AT_ONCE):
        allowed[i] = 0
    transpose_blocks(<Block*>allowed, <Block*>allowed)
    for w in range(matrix.words):
        transpose_blocks(<const Block*>candidates + 64 * w, <Block*>branching + 64 * w)
    tile(matrix.n, sets, branching, <Block*>allowed)
    for w in range(matrix.words):
        transpose_blocks(<Block*>branching + 64 * w, <Block*>branching + 64 * w)
    search.work += 300 * matrix.words + 15 * matrix.n + sets.larger_size + sets.pairs_size // 2
    give_back(search, mark)
