/* A vector of 32-bit lanes, on whichever instructions the compiler's flags allow. */
#ifndef NX_MCT_LANES_H
#define NX_MCT_LANES_H
#include <stdint.h>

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
static inline uint32_t mct_union(mct_lanes a) { return (uint32_t)_mm512_reduce_or_epi32(a); }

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
#define MCT_FOLD(op, a)                                                     \
    __m128i x = op(_mm256_castsi256_si128(a), _mm256_extracti128_si256(a, 1)); \
    x = op(x, _mm_shuffle_epi32(x, 0x4e));                                  \
    return _mm_cvtsi128_si32(op(x, _mm_shuffle_epi32(x, 0xb1)))
static inline int32_t mct_least(mct_lanes a) { MCT_FOLD(_mm_min_epi32, a); }
static inline uint32_t mct_union(mct_lanes a) { MCT_FOLD(_mm_or_si128, a); }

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
#define MCT_FOLD(op, a)                    \
    a = op(a, _mm_shuffle_epi32(a, 0x4e)); \
    return _mm_cvtsi128_si32(op(a, _mm_shuffle_epi32(a, 0xb1)))
static inline int32_t mct_least(mct_lanes a) { MCT_FOLD(mct_min, a); }
static inline uint32_t mct_union(mct_lanes a) { MCT_FOLD(mct_or, a); }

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
static inline uint32_t mct_union(mct_lanes a) {
    uint32x2_t x = vorr_u32(vget_low_u32(a), vget_high_u32(a));
    return vget_lane_u32(x, 0) | vget_lane_u32(x, 1);
}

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
#define mct_union(a) (a)
#endif

#endif
