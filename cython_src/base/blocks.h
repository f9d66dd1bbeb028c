/* Blocks of bits that have one size on every instruction set, and the columns of a bit matrix. */
#ifndef NX_MCT_BLOCKS_H
#define NX_MCT_BLOCKS_H
#include "bits.h"
#include "lanes.h"

#if defined(__AVX2__)
typedef __m256i mct_block;
#define mct_block_of(a, b, c, d) _mm256_set_epi64x(d, c, b, a)
#define mct_block_at(words) _mm256_loadu_si256((const __m256i *)(words))
#define mct_block_and _mm256_and_si256
#define mct_block_or _mm256_or_si256
#define mct_block_xor _mm256_xor_si256
#define mct_block_swap MCT_SWAP
#define mct_block_without(a, b) _mm256_andnot_si256(b, a)
static inline int mct_block_is_empty(mct_block a) { return _mm256_testz_si256(a, a); }

/* Transpose bytes only. A column is then one bit of 64 bytes, which costs little when few are wanted. */
static inline void mct_zip_bytes(__m256i *to, const __m256i *from) {
    for (int i = 0; i < 8; i++) {
        to[2 * i] = _mm256_unpacklo_epi8(from[i], from[i + 8]);
        to[2 * i + 1] = _mm256_unpackhi_epi8(from[i], from[i + 8]);
    }
}
/* 32 rows at a time, since the pages of 64 would overflow the TLB. */
static inline void mct_turn(const uint64_t *const *rows, int height, int words, uint64_t *turned) {
    for (int half = 0; 32 * half < height; half++, rows += 32)
        for (int w = 0; w < words; w += 2) {
            int word = w + 2 > words ? words - 2 : w;
            __m256i a[16], b[16];
            for (int i = 0; i < 8; i++) mct_prefetch(rows[4 * (w & 7) + i] + (w | 7) + 8);
            for (int i = 0; i < 16; i++)
                a[i] = _mm256_inserti128_si256(
                    _mm256_castsi128_si256(_mm_loadu_si128((const __m128i *)(rows[i] + word))),
                    _mm_loadu_si128((const __m128i *)(rows[i + 16] + word)), 1);
            mct_zip_bytes(b, a), mct_zip_bytes(a, b), mct_zip_bytes(b, a), mct_zip_bytes(a, b);
            for (int i = 0; i < 16; i++) ((__m256i *)turned)[16 * word + 2 * i + half] = a[i];
        }
}
static inline uint64_t mct_column(const uint64_t *turned, int height, int index) {
    const __m256i *bytes = (const __m256i *)(turned + (index & ~7));
    __m128i shift = _mm_cvtsi32_si128(~index & 7);
    uint64_t column = (uint32_t)_mm256_movemask_epi8(_mm256_sll_epi64(bytes[0], shift));
    if (height > 32) column |= (uint64_t)_mm256_movemask_epi8(_mm256_sll_epi64(bytes[1], shift)) << 32;
    return column;
}

#else
typedef struct { uint64_t at[4]; } mct_block;
static inline mct_block mct_block_of(uint64_t a, uint64_t b, uint64_t c, uint64_t d) {
    mct_block block = {{a, b, c, d}};
    return block;
}
static inline mct_block mct_block_at(const uint64_t *at) { return mct_block_of(at[0], at[1], at[2], at[3]); }
#define MCT_EACH_WORD(name, operation)                        \
    static inline mct_block name(mct_block a, mct_block b) {  \
        for (int i = 0; i < 4; i++) a.at[i] operation b.at[i]; \
        return a;                                             \
    }
MCT_EACH_WORD(mct_block_and, &=)
MCT_EACH_WORD(mct_block_or, |=)
MCT_EACH_WORD(mct_block_xor, ^=)
MCT_EACH_WORD(mct_block_without, &= ~)
#define mct_block_swap(low, high, step, mask)                       \
    for (int j = 0; j < 4; j++) {                                   \
        uint64_t moved = (low.at[j] >> step ^ high.at[j]) & mask;   \
        low.at[j] ^= moved << step, high.at[j] ^= moved;            \
    }
static inline int mct_block_is_empty(mct_block a) { return !(a.at[0] | a.at[1] | a.at[2] | a.at[3]); }

static inline void mct_turn(const uint64_t *const *rows, int height, int words, uint64_t *turned) {
    (void)height;
    for (int w = 0; w < words; w++) {
        for (int i = 0; i < 64; i++) turned[64 * w + i] = rows[i][w];
        mct_transpose(turned + 64 * w);
    }
}
#define mct_column(turned, height, index) ((turned)[index])
#endif

/* Three of the six steps of a transposition, on eight blocks that are `gap` apart. */
#define MCT_SWAP_EIGHT(from, to, gap, wide, middle, narrow)                                        \
    do {                                                                                           \
        mct_block a = (from)[0], b = (from)[gap], c = (from)[2 * gap], d = (from)[3 * gap];        \
        mct_block e = (from)[4 * gap], f = (from)[5 * gap], g = (from)[6 * gap], h = (from)[7 * gap]; \
        mct_block_swap(a, e, 4 * gap, wide); mct_block_swap(b, f, 4 * gap, wide);                  \
        mct_block_swap(c, g, 4 * gap, wide); mct_block_swap(d, h, 4 * gap, wide);                  \
        mct_block_swap(a, c, 2 * gap, middle); mct_block_swap(b, d, 2 * gap, middle);              \
        mct_block_swap(e, g, 2 * gap, middle); mct_block_swap(f, h, 2 * gap, middle);              \
        mct_block_swap(a, b, gap, narrow); mct_block_swap(c, d, gap, narrow);                      \
        mct_block_swap(e, f, gap, narrow); mct_block_swap(g, h, gap, narrow);                      \
        (to)[0] = a, (to)[gap] = b, (to)[2 * gap] = c, (to)[3 * gap] = d;                          \
        (to)[4 * gap] = e, (to)[5 * gap] = f, (to)[6 * gap] = g, (to)[7 * gap] = h;                \
    } while (0)
static inline void mct_transpose_blocks(const mct_block *from, mct_block *to) {
    for (int i = 0; i < 8; i++)
        MCT_SWAP_EIGHT(from + i, to + i, 8, 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff);
    for (int i = 0; i < 64; i += 8)
        MCT_SWAP_EIGHT(to + i, to + i, 1, 0x0f0f0f0f0f0f0f0f, 0x3333333333333333, 0x5555555555555555);
}

#endif
