/* Forced into every C file by .ci/avx512, so that the AVX-512 branches of cython_src/base run on AVX2. */
#define NX_MCT_EMULATED_AVX512

#ifdef EMULATE_AVX512
#define _GNU_SOURCE 1 /* as Python.h has it, which must otherwise come first */
#include <immintrin.h>
#include <simde/x86/avx512.h>

/* An intrinsic that is missing from this file fails to compile. */
#define __AVX512F__ 1
#define __m512i simde__m512i
#define _mm512_add_epi8 simde_mm512_add_epi8
#define _mm512_add_epi32 simde_mm512_add_epi32
#define _mm512_and_si512 simde_mm512_and_si512
#define _mm512_andnot_si512 simde_mm512_andnot_si512
#define _mm512_castsi512_si128 simde_mm512_castsi512_si128
#define _mm512_cmpeq_epi8_mask simde_mm512_cmpeq_epi8_mask
#define _mm512_load_si512 simde_mm512_load_si512
#define _mm512_mask_add_epi8 simde_mm512_mask_add_epi8
#define _mm512_maskz_mov_epi32 simde_mm512_maskz_mov_epi32
#define _mm512_min_epi32 simde_mm512_min_epi32
#define _mm512_movm_epi8 simde_mm512_movm_epi8
#define _mm512_or_si512 simde_mm512_or_si512
#define _mm512_permutexvar_epi8 simde_mm512_permutexvar_epi8
#define _mm512_set1_epi8 simde_mm512_set1_epi8
#define _mm512_set1_epi32 simde_mm512_set1_epi32
#undef _mm512_setr_epi64
#define _mm512_setr_epi64 simde_mm512_setr_epi64
#define _mm512_store_si512 simde_mm512_store_si512
#define _mm512_test_epi8_mask simde_mm512_test_epi8_mask
#define _mm512_test_epi32_mask simde_mm512_test_epi32_mask
#define _mm512_testn_epi8_mask(a, b) ((uint64_t)~simde_mm512_test_epi8_mask(a, b))
#define _mm512_testn_epi32_mask(a, b) ((uint16_t)~simde_mm512_test_epi32_mask(a, b))
#define _mm512_unpackhi_epi8 simde_mm512_unpackhi_epi8
#define _mm512_unpacklo_epi8 simde_mm512_unpacklo_epi8

/* Those that Debian 12's SIMDe lacks. */
#define LANES_OF simde__m512i_to_private
#define EMULATED(name, parameters, lanes, step)  \
    static inline __m512i name parameters {      \
        simde__m512i_private r = {0};            \
        for (int i = 0; i < lanes; i++) step;    \
        return simde__m512i_from_private(r);     \
    }
#undef _mm512_alignr_epi32
#define _mm512_alignr_epi32 emulated_alignr
EMULATED(emulated_alignr, (__m512i a, __m512i b, int n), 16, r.i32[i] = LANES_OF(i + n < 16 ? b : a).i32[(i + n) % 16])
#define _mm512_cvtepu8_epi32 emulated_widen
EMULATED(emulated_widen, (__m128i a), 16, r.i32[i] = simde__m128i_to_private(a).u8[i])
#define _mm512_maskz_loadu_epi64 emulated_load
EMULATED(emulated_load, (uint8_t mask, const uint64_t *at), 8, r.u64[i] = mask >> i & 1 ? at[i] : 0)
#define _mm512_mask_compress_epi8 emulated_compress
static inline __m512i emulated_compress(__m512i rest, uint64_t mask, __m512i a) {
    simde__m512i_private r = LANES_OF(rest);
    for (int i = 0, count = 0; i < 64; i++)
        if (mask >> i & 1) r.u8[count++] = LANES_OF(a).u8[i];
    return simde__m512i_from_private(r);
}
#define _mm512_mask_storeu_epi32 emulated_store
static inline void emulated_store(int *at, uint16_t mask, __m512i a) {
    for (int i = 0; i < 16; i++)
        if (mask >> i & 1) at[i] = LANES_OF(a).i32[i];
}
#define _mm512_reduce_min_epi32 emulated_least
static inline int32_t emulated_least(__m512i a) {
    int32_t least = INT32_MAX;
    for (int i = 0; i < 16; i++)
        if (LANES_OF(a).i32[i] < least) least = LANES_OF(a).i32[i];
    return least;
}
#endif
