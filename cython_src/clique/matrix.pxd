# Building the matrix of an induced subgraph, in any order of its vertices.

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from base.bitset cimport Word, first_bits, words_for
from base.blocks cimport Block, block_at, block_of, column, transpose_blocks, turn
from base.lanes cimport transpose
from base.octets cimport PICKS_FAST, Octets, load, pick
from clique.narrow cimport padded_words
from clique.search_state cimport Matrix, SliceState, give_back, row_of, take, take_matrix


cdef enum:
    PICKS_PER_TRANSPOSITION = 100  # this many calls of `pick` cost as much as transposing 64 x 64 bits


cdef inline void mirror(Matrix* matrix, Word* block) noexcept nogil:
    """Fill the blocks below the diagonal from those above it."""
    cdef int i, upper, lower
    for lower in range(1, words_for(matrix.n)):
        for upper in range(lower):
            for i in range(64):
                block[i] = row_of(matrix, 64 * upper + i)[lower]
            transpose(block)
            for i in range(min(64, matrix.n - 64 * lower)):
                row_of(matrix, 64 * lower + i)[upper] = block[i]


cdef inline void pick_many(
    const Word** rows, int height, int words, const int* ids, int count, Word* turned, Word* target,
    int stride, const int* places
) noexcept nogil:
    """Write the columns `ids` of `height` rows, a word each and `stride` apart."""
    cdef int w, i
    cdef Word mask = first_bits(height)
    cdef Block* blocks = <Block*>turned
    if words > 2:
        for w in range(0, words, 4):
            if w + 4 <= words:
                for i in range(height):
                    blocks[i] = block_at(rows[i] + w)
            else:
                for i in range(height):
                    blocks[i] = block_of(rows[i][w], rows[i][min(w + 1, words - 1)], rows[i][words - 1], 0)
            transpose_blocks(blocks, blocks)
            blocks += 64
        for i in range(count):
            target[<Py_ssize_t>i * stride] = turned[places[i]] & mask
        return
    if height < 64:
        memset(turned, 0, 64 * words * sizeof(Word))
    for w in range(words):
        for i in range(height):
            turned[64 * w + i] = rows[i][w]
        transpose(turned + 64 * w)
    for i in range(count):
        target[<Py_ssize_t>i * stride] = turned[ids[i]]


cdef inline void pick_few(
    const Word** rows, int height, int words, const int* ids, int count, Word* turned, Word* target,
    int stride
) noexcept nogil:
    """Write the columns `ids` as `pick_many` does, faster if they are few. Rows need two words or more."""
    cdef int i
    for i in range(height, 64):
        rows[i] = rows[0]
    turn(rows, height, max(words, 2), turned)
    for i in range(count):
        target[<Py_ssize_t>i * stride] = column(turned, height, ids[i]) & first_bits(height)


cdef inline bint pick_directly(
    const Matrix* source, const int* ids, int first, int height, int count, int words, Word* scratch,
    Word* target, int stride
) noexcept nogil:
    """Write `height` columns, from `ids[first]` on, of the rows `ids`. Fails if they lie too far apart."""
    cdef const int* columns = ids + first
    cdef uint8_t* bytes = <uint8_t*>scratch
    cdef uint8_t* bits = bytes + 64
    cdef const Word* rows
    cdef Py_ssize_t step = source.words
    cdef int i, line, low = columns[0], high = low, available
    cdef Octets own_bytes, own_bits
    for i in range(height):
        low, high = min(low, columns[i]), max(high, columns[i])
    low, high = low >> 9, high >> 9
    if (high - low) * count > PICKS_PER_TRANSPOSITION * words:
        return False
    memset(bytes, 0, 128)
    for line in range(low, high + 1):  # a line is 512 columns
        for i in range(height):
            bytes[i] = <uint8_t>(columns[i] >> 3)
            bits[i] = <uint8_t>((columns[i] >> 9 == line) << (columns[i] & 7))
        own_bytes, own_bits = load(bytes), load(bits)
        rows, available = source.rows + 8 * line, min(source.words - 8 * line, 8)
        if line == low:
            for i in range(count):
                target[<Py_ssize_t>i * stride] = pick(rows + ids[i] * step, available, own_bytes, own_bits)
        else:
            for i in range(count):
                target[<Py_ssize_t>i * stride] |= pick(rows + ids[i] * step, available, own_bytes, own_bits)
    return True


cdef inline void gather(
    SliceState* search, const Matrix* source, const int* ids, Matrix* target
) noexcept nogil:
    """Make `target` the subgraph whose vertex i is the source's `ids[i]`.

    The matrix is symmetric, so its columns can be picked as the rows of a transposed copy, where no
    instruction picks them directly. If the ids rise and the source is much wider, only one triangle is
    picked, and then mirrored.
    """
    cdef char* mark = search.free
    cdef int i, block, height, words = 0, n = target.n, filled = n, stride = target.words
    cdef bint few = source.words > 2 * stride, triangle = few
    cdef const Word* picked[64]
    for i in range(n):
        target.names[i] = source.names[ids[i]]
        target.weights[i] = source.weights[ids[i]]
        words = max(words, (ids[i] >> 6) + 1)
        triangle &= ids[i] >= ids[max(i - 1, 0)]
    cdef Word* turned = <Word*>take(search, 64 * (words + 3) * sizeof(Word))
    cdef int* places = <int*>take(search, n * sizeof(int))
    for i in range(n):
        places[i] = ids[i] & ~255 | (ids[i] & 63) << 2 | ids[i] >> 6 & 3
    for block in range(stride):
        height = min(64, n - 64 * block)
        if height <= 0:
            for i in range(n):
                row_of(target, i)[block] = 0
            continue
        if triangle:
            filled = 64 * block + height
            words = (ids[filled - 1] >> 6) + 1
        search.work += (60 if few else 100) * words + filled
        if PICKS_FAST and pick_directly(
            source, ids, 64 * block, height, filled, words, turned, target.rows + block, stride
        ):
            continue
        for i in range(height):
            picked[i] = row_of(source, ids[64 * block + i])
        if few:
            pick_few(picked, height, words, ids, filled, turned, target.rows + block, stride)
        else:
            pick_many(picked, height, words, ids, filled, turned, target.rows + block, stride, places)
    if triangle:
        mirror(target, turned)
    give_back(search, mark)


cdef inline Matrix submatrix(SliceState* search, const Matrix* source, const int* ids, int n) noexcept nogil:
    cdef Matrix target = take_matrix(search, n, padded_words(n))
    gather(search, source, ids, &target)
    return target
