/* Forced into every C file by .ci/avx512, so that the AVX-512 branch of octets.h runs on SIMDe's emulation. */
#define NX_MCT_EMULATED_AVX512

#ifdef EMULATE_AVX512
#define _GNU_SOURCE 1 /* as Python.h has it, which must otherwise come first */
#include <immintrin.h>
#include <simde/x86/avx512.h>

/* An intrinsic that is missing from this list fails to compile. */
#define __AVX512F__ 1
#define __m512i simde__m512i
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
#endif
