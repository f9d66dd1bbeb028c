# Blocks of BLOCK_WORDS words on every instruction set, and the columns of a bit matrix. Memory is aligned.

from libc.stdint cimport uint64_t


cdef enum:
    BLOCK_WORDS = 4


cdef extern from "base/blocks.h" nogil:
    ctypedef struct Block "mct_block":
        pass

    Block block_of "mct_block_of"(uint64_t a, uint64_t b, uint64_t c, uint64_t d) noexcept
    Block block_at "mct_block_at"(const uint64_t* words) noexcept  # `words` need not be aligned
    Block block_and "mct_block_and"(Block a, Block b) noexcept
    Block block_or "mct_block_or"(Block a, Block b) noexcept
    Block block_xor "mct_block_xor"(Block a, Block b) noexcept
    Block block_without "mct_block_without"(Block a, Block b) noexcept
    bint block_is_empty "mct_block_is_empty"(Block a) noexcept
    # Four transpositions of 64 x 64 bits, one in each word of 64 blocks. It may be done in place.
    void transpose_blocks "mct_transpose_blocks"(const Block* source, Block* target) noexcept

    # Rearrange the first `words` words (at least two) of 64 rows into `turned`, for `column` to read.
    void turn "mct_turn"(const uint64_t** rows, int height, int words, uint64_t* turned) noexcept
    # Bit i is bit `index` of row i. Bits from `height` on mean nothing.
    uint64_t column "mct_column"(const uint64_t* turned, int height, int index) noexcept
