/* Bit primitives on one 64-bit word. */
#ifndef NX_MCT_BITS_H
#define NX_MCT_BITS_H
#include <stdint.h>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
static inline int mct_lowest(uint64_t x) { unsigned long i; _BitScanForward64(&i, x); return (int)i; }
static inline int mct_highest(uint64_t x) { unsigned long i; _BitScanReverse64(&i, x); return (int)i; }
#define mct_prefetch(address) ((void)(address))
#else
static inline int mct_lowest(uint64_t x) { return __builtin_ctzll(x); }
static inline int mct_highest(uint64_t x) { return 63 - __builtin_clzll(x); }
#define mct_prefetch(address) __builtin_prefetch(address)
#endif

#if defined(__GNUC__) && (defined(__POPCNT__) || defined(__aarch64__))
static inline int mct_popcount(uint64_t x) { return __builtin_popcountll(x); }
#elif defined(_MSC_VER) && defined(__AVX2__)
static inline int mct_popcount(uint64_t x) { return (int)__popcnt64(x); }
#else
/* Inline, because the compiler's fall-back is a library call. */
static inline int mct_popcount(uint64_t x) {
    x -= x >> 1 & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + (x >> 2 & 0x3333333333333333u);
    return (int)(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u >> 56);
}
#endif

#if defined(__AVX512F__) /* not with AVX2 alone: on some of those processors, pdep is very slow */
#include <immintrin.h>
#define MCT_LISTS_FAST 1
static inline int mct_nth_lowest(uint64_t x, int n) { return mct_lowest(_pdep_u64((uint64_t)1 << n, x)); }
static inline int mct_list_bits(uint64_t x, int base, int *listed) {
    const __m512i places = _mm512_setr_epi64(
        0x0706050403020100, 0x0f0e0d0c0b0a0908, 0x1716151413121110, 0x1f1e1d1c1b1a1918,
        0x2726252423222120, 0x2f2e2d2c2b2a2928, 0x3736353433323130, 0x3f3e3d3c3b3a3938);
    __m512i bytes = _mm512_mask_compress_epi8(places, x, places), bases = _mm512_set1_epi32(base);
    int count = mct_popcount(x);
    uint64_t wanted = _bzhi_u64(~(uint64_t)0, (unsigned)count);
    do {
        __m512i sixteen = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(bytes));
        _mm512_mask_storeu_epi32(listed, (__mmask16)wanted, _mm512_add_epi32(sixteen, bases));
        bytes = _mm512_alignr_epi32(bytes, bytes, 4), listed += 16;
    } while (wanted >>= 16);
    return count;
}
#else
#define MCT_LISTS_FAST 0
static inline int mct_nth_lowest(uint64_t x, int n) {
    while (n--) x &= x - 1;
    return mct_lowest(x);
}
static inline int mct_list_bits(uint64_t x, int base, int *listed) {
    int count = 0;
    for (; x; x &= x - 1) listed[count++] = base + mct_lowest(x);
    return count;
}
#endif

#endif
