# NUMBER for many children of a node at once, with a bit for each child.
#
# In a sparse node nearly every child ends at its first colouring. Here each vertex gets, for each class,
# the block of children that put it there. One pass over the node's edges then colours them all.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from base.bitset cimport LISTS_FAST, Word, add, bit, discard, has, list_bits, lowest, popcount
from base.blocks cimport BLOCK_WORDS, Block, block_and, block_is_empty, block_of, block_or, block_without
from clique.search_state cimport Matrix, SliceState, give_back, row_of, take


cdef enum:
    SIBLING_CLASSES = 6
    SIBLING_WORDS = 32  # the most words of candidates in a pass, which then takes milliseconds at most


cdef struct Palette4:
    Block at[4]

cdef struct Palette5:
    Block at[5]

cdef struct Palette6:
    Block at[6]

ctypedef fused Palette:
    Palette4
    Palette5
    Palette6


cdef struct Siblings:
    # The children of the candidates in words `first` to `words - 1`. Child i is of vertex 64 * first + i.
    int first
    int words
    Word unfinished[BLOCK_WORDS]  # the children that have a branching vertex
    Word* branching  # `words` words for each child; only those of the unfinished are set


cdef inline Siblings no_siblings(SliceState* search, int words) noexcept nogil:
    cdef Siblings siblings
    siblings.first = siblings.words = words
    siblings.branching = <Word*>take(search, 64 * BLOCK_WORDS * words * sizeof(Word))
    memset(siblings.unfinished, 0, sizeof(siblings.unfinished))
    return siblings


cdef inline Word* branching_of(const Siblings* siblings, int child) noexcept nogil:
    return siblings.branching + child * siblings.words


cdef inline void add_branching_vertex(Siblings* siblings, Block children, int v) noexcept nogil:
    cdef Word listed[BLOCK_WORDS]
    cdef int w, child
    memcpy(listed, &children, sizeof(Block))
    for w in range(BLOCK_WORDS):
        while listed[w]:
            child = 64 * w + lowest(listed[w])
            listed[w] &= listed[w] - 1
            if not has(siblings.unfinished, child):
                add(siblings.unfinished, child)
                memset(branching_of(siblings, child), 0, siblings.words * sizeof(Word))
            add(branching_of(siblings, child), v)


cdef inline void merge(Palette* target, const Palette* other) noexcept nogil:
    cdef size_t k
    for k in range(sizeof(Palette) // sizeof(Block)):
        target.at[k] = block_or(target.at[k], other.at[k])


cdef inline int64_t number_in(
    Palette* palettes, const Matrix* matrix, const Word* candidates, int threshold, Siblings* siblings,
    int* earlier
) noexcept nogil:
    """Colour the block of children with `threshold` classes each. Returns the number of edges read."""
    cdef Palette blocked
    cdef const Palette* of_word
    cdef Block rest
    cdef const Word* row
    cdef Word later[BLOCK_WORDS]  # the children of the candidates after v
    cdef int at[BLOCK_WORDS]
    cdef Word todo, x
    cdef int w, i, k, v, count, first = siblings.first, words = siblings.words
    cdef int size = sizeof(Palette) // sizeof(Block)
    cdef int64_t edges = 0
    for i in range(BLOCK_WORDS):
        later[i] = candidates[first + i] if first + i < words else 0
        at[i] = min(first + i, words - 1)
    for w in range(words):
        todo = candidates[w]
        while todo:
            v = 64 * w + lowest(todo)
            todo &= todo - 1
            if w >= first:
                later[w - first] = todo
            row = row_of(matrix, v)
            for k in range(size):
                blocked.at[k] = block_of(0, 0, 0, 0)
            count = 0
            for i in range(w + 1):
                x = row[i] & candidates[i] & (~<Word>0 if i < w else bit(v) - 1)
                edges += popcount(x)
                if LISTS_FAST:  # one loop over a list mispredicts its end once, not once for each word
                    count += list_bits(x, 64 * i, earlier + count)
                    continue
                of_word = palettes + 64 * i
                while x:
                    merge(&blocked, of_word + <unsigned int>lowest(x))
                    x &= x - 1
            for i in range(count):
                merge(&blocked, palettes + earlier[i])
            rest = block_of(
                row[at[0]] & later[0], row[at[1]] & later[1], row[at[2]] & later[2], row[at[3]] & later[3]
            )
            for k in range(size):
                palettes[v].at[k] = block_without(rest, blocked.at[k])
                if k < threshold:
                    rest = block_and(rest, blocked.at[k])
            if not block_is_empty(rest):
                add_branching_vertex(siblings, rest, v)
    return edges


cdef inline void number_siblings(
    SliceState* search, const Matrix* matrix, const Word* candidates, int words, int threshold,
    Siblings* siblings
) noexcept nogil:
    """Colour the children of the last block of candidates. A child is a vertex's earlier neighbours."""
    cdef char* mark = search.free
    cdef void* palettes = take(search, 64 * words * sizeof(Palette6))
    cdef int* earlier = <int*>take(search, 64 * words * sizeof(int))
    cdef int64_t edges
    siblings.first, siblings.words = max(words - BLOCK_WORDS, 0), words
    memset(siblings.unfinished, 0, sizeof(siblings.unfinished))
    if threshold <= 4:
        edges = number_in(<Palette4*>palettes, matrix, candidates, threshold, siblings, earlier)
    elif threshold == 5:
        edges = number_in(<Palette5*>palettes, matrix, candidates, threshold, siblings, earlier)
    else:
        edges = number_in(<Palette6*>palettes, matrix, candidates, threshold, siblings, earlier)
    search.work += 3 * edges + 64 * words * (10 + words)
    give_back(search, mark)
