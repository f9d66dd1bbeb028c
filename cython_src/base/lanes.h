/* A vector of 32-bit lanes, on whichever instructions the compiler's flags allow. */
#ifndef NX_MCT_LANES_H
#define NX_MCT_LANES_H
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define MCT_LANES 16
typedef __m512i mct_lanes;
#define mct_load(p) _mm512_load_si512(p)
#define mct_store(p, a) _mm512_store_si512(p, a)
#define mct_splat(x) _mm512_set1_epi32((int)(x))
#define mct_and _mm512_and_si512
#define mct_or _mm512_or_si512
#define mct_add _mm512_add_epi32
#define mct_min _mm512_min_epi32
static inline uint32_t mct_zeros(mct_lanes a) { return _mm512_testn_epi32_mask(a, a); }
static inline mct_lanes mct_where(uint32_t bits, mct_lanes a) { return _mm512_maskz_mov_epi32((__mmask16)bits, a); }
static inline int32_t mct_least(mct_lanes a) { return _mm512_reduce_min_epi32(a); }

#elif defined(__AVX2__)
#include <immintrin.h>
#define MCT_LANES 8
typedef __m256i mct_lanes;
#define mct_load(p) _mm256_load_si256((const __m256i *)(p))
#define mct_store(p, a) _mm256_store_si256((__m256i *)(p), a)
#define mct_splat(x) _mm256_set1_epi32((int)(x))
#define mct_and _mm256_and_si256
#define mct_or _mm256_or_si256
#define mct_add _mm256_add_epi32
#define mct_min _mm256_min_epi32
static inline uint32_t mct_zeros(mct_lanes a) {
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(a, _mm256_setzero_si256())));
}
static inline mct_lanes mct_where(uint32_t bits, mct_lanes a) {
    const __m256i own = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    return mct_and(a, _mm256_cmpeq_epi32(mct_and(mct_splat(bits), own), own));
}
static inline int32_t mct_least(mct_lanes a) {
    __m128i x = _mm_min_epi32(_mm256_castsi256_si128(a), _mm256_extracti128_si256(a, 1));
    x = _mm_min_epi32(x, _mm_shuffle_epi32(x, 0x4e));
    return _mm_cvtsi128_si32(_mm_min_epi32(x, _mm_shuffle_epi32(x, 0xb1)));
}

#elif defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#define MCT_LANES 4
typedef __m128i mct_lanes;
#define mct_load(p) _mm_load_si128((const __m128i *)(p))
#define mct_store(p, a) _mm_store_si128((__m128i *)(p), a)
#define mct_splat(x) _mm_set1_epi32((int)(x))
#define mct_and _mm_and_si128
#define mct_or _mm_or_si128
#define mct_add _mm_add_epi32
static inline mct_lanes mct_min(mct_lanes a, mct_lanes b) {
    return _mm_xor_si128(a, mct_and(_mm_xor_si128(a, b), _mm_cmpgt_epi32(a, b)));
}
static inline uint32_t mct_zeros(mct_lanes a) {
    return (uint32_t)_mm_movemask_ps(_mm_castsi128_ps(_mm_cmpeq_epi32(a, _mm_setzero_si128())));
}
static inline mct_lanes mct_where(uint32_t bits, mct_lanes a) {
    const __m128i own = _mm_setr_epi32(1, 2, 4, 8);
    return mct_and(a, _mm_cmpeq_epi32(mct_and(mct_splat(bits), own), own));
}
static inline int32_t mct_least(mct_lanes a) {
    a = mct_min(a, _mm_shuffle_epi32(a, 0x4e));
    return _mm_cvtsi128_si32(mct_min(a, _mm_shuffle_epi32(a, 0xb1)));
}

#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#define MCT_LANES 4
typedef uint32x4_t mct_lanes;
static const uint32_t mct_lane_bits[4] = {1, 2, 4, 8};
#define mct_load(p) vld1q_u32(p)
#define mct_store(p, a) vst1q_u32(p, a)
#define mct_splat(x) vdupq_n_u32(x)
#define mct_and vandq_u32
#define mct_or vorrq_u32
#define mct_add vaddq_u32
#define mct_min vminq_u32
static inline uint32_t mct_zeros(mct_lanes a) { return vaddvq_u32(mct_and(vceqzq_u32(a), mct_load(mct_lane_bits))); }
static inline mct_lanes mct_where(uint32_t bits, mct_lanes a) {
    return mct_and(a, vtstq_u32(mct_splat(bits), mct_load(mct_lane_bits)));
}
static inline int32_t mct_least(mct_lanes a) { return (int32_t)vminvq_u32(a); }

#else
#define MCT_LANES 1
typedef uint32_t mct_lanes;
#define mct_load(p) (*(p))
#define mct_store(p, a) (*(p) = (a))
#define mct_splat(x) ((uint32_t)(x))
#define mct_and(a, b) ((a) & (b))
#define mct_or(a, b) ((a) | (b))
#define mct_add(a, b) ((a) + (b))
static inline mct_lanes mct_min(mct_lanes a, mct_lanes b) { return a < b ? a : b; }
#define mct_zeros(a) ((uint32_t)((a) == 0))
#define mct_where(bits, a) ((bits) & 1 ? (a) : 0)
#define mct_least(a) ((int32_t)(a))
#endif

/* Bits 32 * index and up of a bitset, in every lane. Straight from memory it is a single load. */
static inline mct_lanes mct_splat_half(const uint64_t *words, int index) {
    uint32_t half;
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    index ^= 1;
#endif
    memcpy(&half, (const char *)words + 4 * index, 4);
    return mct_splat(half);
}

/* Transpose 64 x 64 bits in place: swap the off-diagonal quarters of ever smaller squares. */
#if defined(__AVX2__)
#define MCT_SWAP(low, high, step, mask)                                                               \
    do {                                                                                              \
        __m256i moved = _mm256_and_si256(_mm256_xor_si256(_mm256_srli_epi64(low, step), high),        \
                                         _mm256_set1_epi64x(mask));                                   \
        low = _mm256_xor_si256(low, _mm256_slli_epi64(moved, step));                                  \
        high = _mm256_xor_si256(high, moved);                                                         \
    } while (0)
static inline void mct_transpose(uint64_t *block) {
    __m256i *at = (__m256i *)block;
    for (int i = 0; i < 4; i++) {
        __m256i a = at[i], b = at[i + 4], c = at[i + 8], d = at[i + 12];
        MCT_SWAP(a, c, 32, 0x00000000ffffffff);
        MCT_SWAP(b, d, 32, 0x00000000ffffffff);
        MCT_SWAP(a, b, 16, 0x0000ffff0000ffff);
        MCT_SWAP(c, d, 16, 0x0000ffff0000ffff);
        at[i] = a, at[i + 4] = b, at[i + 8] = c, at[i + 12] = d;
    }
    for (int i = 0; i < 16; i += 2) {
        if (i % 4 == 0) {
            MCT_SWAP(at[i], at[i + 2], 8, 0x00ff00ff00ff00ff);
            MCT_SWAP(at[i + 1], at[i + 3], 8, 0x00ff00ff00ff00ff);
        }
        __m256i a = at[i], b = at[i + 1];
        MCT_SWAP(a, b, 4, 0x0f0f0f0f0f0f0f0f);
        __m256i c = _mm256_permute2x128_si256(a, b, 0x20), d = _mm256_permute2x128_si256(a, b, 0x31);
        MCT_SWAP(c, d, 2, 0x3333333333333333);
        a = _mm256_unpacklo_epi64(c, d), b = _mm256_unpackhi_epi64(c, d);
        MCT_SWAP(a, b, 1, 0x5555555555555555);
        c = _mm256_unpacklo_epi64(a, b), d = _mm256_unpackhi_epi64(a, b);
        at[i] = _mm256_permute2x128_si256(c, d, 0x20), at[i + 1] = _mm256_permute2x128_si256(c, d, 0x31);
    }
}
#else
static inline void mct_swap(uint64_t *block, int step, uint64_t mask) {
    for (uint64_t *low = block; low < block + 64; low += 2 * step)
        for (int i = 0; i < step; i++) {
            uint64_t moved = (low[i] >> step ^ low[i + step]) & mask;
            low[i] ^= moved << step, low[i + step] ^= moved;
        }
}
static inline void mct_transpose(uint64_t *block) {
    mct_swap(block, 32, 0x00000000ffffffff), mct_swap(block, 16, 0x0000ffff0000ffff);
    mct_swap(block, 8, 0x00ff00ff00ff00ff), mct_swap(block, 4, 0x0f0f0f0f0f0f0f0f);
    mct_swap(block, 2, 0x3333333333333333), mct_swap(block, 1, 0x5555555555555555);
}
#endif

#endif
