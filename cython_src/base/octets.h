/* 64 lanes of one byte each, in as many vectors as the instruction set needs for them. */
#ifndef NX_MCT_OCTETS_H
#define NX_MCT_OCTETS_H
#include "lanes.h"

#if defined(__AVX512F__)
typedef __m512i mct_part;
#define mct_part_splat(x) _mm512_set1_epi8((char)(x))
#define mct_part_and _mm512_and_si512
#define mct_part_or _mm512_or_si512
#define mct_part_without(a, b) _mm512_andnot_si512(b, a)
#define mct_part_add _mm512_add_epi8
#define mct_part_equal(a, b) _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b))
#define mct_part_add_if_apart(a, b, x, y) _mm512_mask_add_epi8(a, _mm512_testn_epi8_mask(x, y), a, b)
#define mct_part_zip_low _mm512_unpacklo_epi8
#define mct_part_zip_high _mm512_unpackhi_epi8
#define mct_part_any(a) (_mm512_test_epi32_mask(a, a) != 0)
#define MCT_EACH_PART(step) step(0)

#elif defined(__AVX2__)
typedef __m256i mct_part;
#define mct_part_splat(x) _mm256_set1_epi8((char)(x))
#define mct_part_and _mm256_and_si256
#define mct_part_or _mm256_or_si256
#define mct_part_without(a, b) _mm256_andnot_si256(b, a)
#define mct_part_add _mm256_add_epi8
#define mct_part_equal _mm256_cmpeq_epi8
#define mct_part_zip_low _mm256_unpacklo_epi8
#define mct_part_zip_high _mm256_unpackhi_epi8
#define mct_part_any(a) (!_mm256_testz_si256(a, a))
#define MCT_EACH_PART(step) step(0) step(1)

#elif defined(__SSE2__) || defined(_M_X64)
typedef __m128i mct_part;
#define mct_part_splat(x) _mm_set1_epi8((char)(x))
#define mct_part_and _mm_and_si128
#define mct_part_or _mm_or_si128
#define mct_part_without(a, b) _mm_andnot_si128(b, a)
#define mct_part_add _mm_add_epi8
#define mct_part_equal _mm_cmpeq_epi8
#define mct_part_zip_low _mm_unpacklo_epi8
#define mct_part_zip_high _mm_unpackhi_epi8
#define mct_part_any(a) (_mm_movemask_epi8(_mm_cmpeq_epi8(a, _mm_setzero_si128())) != 0xffff)
#define MCT_EACH_PART(step) step(0) step(1) step(2) step(3)

#elif defined(__aarch64__) || defined(_M_ARM64)
typedef uint8x16_t mct_part;
#define mct_part_splat(x) vdupq_n_u8(x)
#define mct_part_and vandq_u8
#define mct_part_or vorrq_u8
#define mct_part_without vbicq_u8
#define mct_part_add vaddq_u8
#define mct_part_equal vceqq_u8
#define mct_part_zip_low vzip1q_u8
#define mct_part_zip_high vzip2q_u8
#define mct_part_any(a) (vmaxvq_u8(a) != 0)
#define MCT_EACH_PART(step) step(0) step(1) step(2) step(3)

#else
typedef struct { uint8_t at[16]; } mct_part;
#define MCT_EACH_BYTE(name, parameters, value)                \
    static inline mct_part name parameters {                  \
        mct_part r;                                           \
        for (int i = 0; i < 16; i++) r.at[i] = (uint8_t)(value); \
        return r;                                             \
    }
MCT_EACH_BYTE(mct_part_splat, (uint8_t x), x)
MCT_EACH_BYTE(mct_part_and, (mct_part a, mct_part b), a.at[i] & b.at[i])
MCT_EACH_BYTE(mct_part_or, (mct_part a, mct_part b), a.at[i] | b.at[i])
MCT_EACH_BYTE(mct_part_without, (mct_part a, mct_part b), a.at[i] & ~b.at[i])
MCT_EACH_BYTE(mct_part_add, (mct_part a, mct_part b), a.at[i] + b.at[i])
MCT_EACH_BYTE(mct_part_equal, (mct_part a, mct_part b), -(a.at[i] == b.at[i]))
MCT_EACH_BYTE(mct_part_zip_low, (mct_part a, mct_part b), (i & 1 ? b : a).at[i / 2])
MCT_EACH_BYTE(mct_part_zip_high, (mct_part a, mct_part b), (i & 1 ? b : a).at[8 + i / 2])
static inline int mct_part_any(mct_part a) {
    for (int i = 1; i < 16; i++) a.at[0] |= a.at[i];
    return a.at[0] != 0;
}
#define MCT_EACH_PART(step) step(0) step(1) step(2) step(3)
#endif

#ifndef mct_part_add_if_apart
#define mct_part_add_if_apart(a, b, x, y) \
    mct_part_add(a, mct_part_and(b, mct_part_equal(mct_part_and(x, y), mct_part_splat(0))))
#endif

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define MCT_BYTE_FLIP 7
#define mct_little_endian __builtin_bswap64
#else
#define MCT_BYTE_FLIP 0
#define mct_little_endian(word) (word)
#endif

typedef struct { mct_part at[64 / sizeof(mct_part)]; } mct_octets;

#define MCT_OCTETS(name, step) \
    static inline mct_octets name(mct_octets a, mct_octets b) { MCT_EACH_PART(step) return a; }
#define MCT_AND(i) a.at[i] = mct_part_and(a.at[i], b.at[i]);
#define MCT_OR(i) a.at[i] = mct_part_or(a.at[i], b.at[i]);
#define MCT_WITHOUT(i) a.at[i] = mct_part_without(a.at[i], b.at[i]);
#define MCT_ADD(i) a.at[i] = mct_part_add(a.at[i], b.at[i]);
#define MCT_EQUAL(i) a.at[i] = mct_part_equal(a.at[i], b.at[i]);
#define MCT_ZIP_LOW(i) a.at[i] = mct_part_zip_low(a.at[i], b.at[i]);
#define MCT_ZIP_HIGH(i) a.at[i] = mct_part_zip_high(a.at[i], b.at[i]);
MCT_OCTETS(mct_octets_and, MCT_AND)
MCT_OCTETS(mct_octets_or, MCT_OR)
MCT_OCTETS(mct_octets_without, MCT_WITHOUT)
MCT_OCTETS(mct_octets_add, MCT_ADD)
MCT_OCTETS(mct_octets_equal, MCT_EQUAL)
MCT_OCTETS(mct_octets_zip_low, MCT_ZIP_LOW)
MCT_OCTETS(mct_octets_zip_high, MCT_ZIP_HIGH)
#define MCT_ADD_IF_APART(i) a.at[i] = mct_part_add_if_apart(a.at[i], b.at[i], x.at[i], y.at[i]);
static inline mct_octets mct_octets_add_if_apart(mct_octets a, mct_octets b, mct_octets x, mct_octets y) {
    MCT_EACH_PART(MCT_ADD_IF_APART)
    return a;
}

/* A vector at a time: compilers copy a whole struct through narrower registers. */
#define MCT_SPLAT(i) a.at[i] = mct_part_splat(x);
#define MCT_LOAD(i) a.at[i] = ((const mct_part *)source)[i];
#define MCT_STORE(i) ((mct_part *)target)[i] = a.at[i];
#define MCT_MERGE(i) all = mct_part_or(all, a.at[i]);
static inline mct_octets mct_octets_splat(uint8_t x) { mct_octets a; MCT_EACH_PART(MCT_SPLAT) return a; }
static inline mct_octets mct_octets_load(const void *source) { mct_octets a; MCT_EACH_PART(MCT_LOAD) return a; }
static inline void mct_octets_store(void *target, mct_octets a) { MCT_EACH_PART(MCT_STORE) }
static inline int mct_octets_any(mct_octets a) {
    mct_part all = a.at[0];
    MCT_EACH_PART(MCT_MERGE)
    return mct_part_any(all);
}

#if defined(__AVX512F__)
#define MCT_PICKS_FAST 1
static inline uint64_t mct_octets_pick(const uint64_t *words, int count, mct_octets bytes, mct_octets bits) {
    __m512i source = _mm512_maskz_loadu_epi64((__mmask8)((1u << count) - 1), words);
    return _mm512_test_epi8_mask(_mm512_permutexvar_epi8(bytes.at[0], source), bits.at[0]);
}
#else
#define MCT_PICKS_FAST 0
static inline uint64_t mct_octets_pick(const uint64_t *words, int count, mct_octets bytes, mct_octets bits) {
    uint64_t picked = 0;
    for (int i = 0; i < 64; i++) {
        int byte = ((const uint8_t *)&bytes)[i] & 63;
        if (byte < 8 * count && words[byte / 8] >> byte % 8 * 8 & ((const uint8_t *)&bits)[i]) picked |= 1ull << i;
    }
    return picked;
}
#endif

#endif
