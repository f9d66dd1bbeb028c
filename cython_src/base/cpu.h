/* Which vector instructions the processor and the operating system both support.
 *
 * It asks the processor itself, since __builtin_cpu_supports needs a library that not every link has.
 */
#ifndef NX_MCT_CPU_H
#define NX_MCT_CPU_H

#if defined(_M_X64) || defined(__x86_64__)

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
static void mct_cpuid(unsigned leaf, unsigned info[4]) { __cpuidex((int*)info, (int)leaf, 0); }
static unsigned mct_saved_state(void) { return (unsigned)_xgetbv(0); }
#else
static void mct_cpuid(unsigned leaf, unsigned info[4]) {
    __asm__("cpuid" : "=a"(info[0]), "=b"(info[1]), "=c"(info[2]), "=d"(info[3]) : "a"(leaf), "c"(0));
}
static unsigned mct_saved_state(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0)); /* volatile: it may fault if moved */
    return low;
}
#endif

static int mct_cpuid_has(unsigned leaf, int reg, unsigned bits) {
    unsigned info[4];
    mct_cpuid(0, info);
    if (info[0] < leaf) return 0;
    mct_cpuid(leaf, info);
    return (info[reg] & bits) == bits;
}
/* POPCNT, OSXSAVE and AVX; BMI1, AVX2 and BMI2. Every processor with BMI2 has LZCNT. */
static int mct_has_avx2(void) {
    return mct_cpuid_has(1, 2, 1u << 23 | 1u << 27 | 1u << 28) && (mct_saved_state() & 6) == 6 &&
           mct_cpuid_has(7, 1, 1u << 3 | 1u << 5 | 1u << 8);
}
/* F, DQ, BW and VL; VBMI, VBMI2 and VPOPCNTDQ. */
static int mct_has_avx512(void) {
#ifdef NX_MCT_EMULATED_AVX512
    return mct_has_avx2();
#endif
    return mct_has_avx2() && (mct_saved_state() & 0xe6) == 0xe6 &&
           mct_cpuid_has(7, 1, 1u << 16 | 1u << 17 | 1u << 30 | 1u << 31) &&
           mct_cpuid_has(7, 2, 1u << 1 | 1u << 6 | 1u << 14);
}

#else
static int mct_has_avx2(void) { return 0; }
static int mct_has_avx512(void) { return 0; }
#endif

#endif
