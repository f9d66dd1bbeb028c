/* Forced into every C file by .ci/avx512, so that the AVX-512 branch of lanes.h runs on SIMDe's emulation. */
#define NX_MCT_EMULATED_AVX512

#ifdef EMULATE_AVX512
#define _GNU_SOURCE 1 /* as Python.h has it, which must otherwise come first */
#include <immintrin.h>
#include <simde/x86/avx512.h>
#include <stdio.h>
#include <stdlib.h>

/* The real instructions fault where SIMDe would not. */
static inline void *aligned_to_64(const void *address) {
    if ((uintptr_t)address % 64) {
        fprintf(stderr, "misaligned AVX-512 access at %p\n", address);
        abort();
    }
    return (void *)address;
}

/* SIMDe 0.7 lacks this one. */
static inline int32_t emulated_reduce_min(simde__m512i a) {
    int32_t lanes[16], least = INT32_MAX;
    simde_mm512_storeu_si512(lanes, a);
    for (int i = 0; i < 16; i++) least = lanes[i] < least ? lanes[i] : least;
    return least;
}

/* An intrinsic that is missing from this list fails to compile. */
#define __AVX512F__ 1
#define __m512i simde__m512i
#define _mm512_load_si512(p) simde_mm512_loadu_si512(aligned_to_64(p))
#define _mm512_store_si512(p, a) simde_mm512_storeu_si512(aligned_to_64(p), a)
#define _mm512_set1_epi32 simde_mm512_set1_epi32
#define _mm512_set1_epi8 simde_mm512_set1_epi8
#define _mm512_add_epi8 simde_mm512_add_epi8
#define _mm512_andnot_si512 simde_mm512_andnot_si512
#define _mm512_cmpeq_epi8_mask simde_mm512_cmpeq_epi8_mask
#define _mm512_movm_epi8 simde_mm512_movm_epi8
#define _mm512_unpacklo_epi8 simde_mm512_unpacklo_epi8
#define _mm512_unpackhi_epi8 simde_mm512_unpackhi_epi8
#define _mm512_test_epi32_mask simde_mm512_test_epi32_mask
#define _mm512_and_si512 simde_mm512_and_si512
#define _mm512_or_si512 simde_mm512_or_si512
#define _mm512_add_epi32 simde_mm512_add_epi32
#define _mm512_min_epi32 simde_mm512_min_epi32
#define _mm512_maskz_mov_epi32 simde_mm512_maskz_mov_epi32
#define _mm512_testn_epi32_mask(a, b) ((__mmask16)~simde_mm512_test_epi32_mask(a, b))
#define _mm512_reduce_min_epi32 emulated_reduce_min
#endif
