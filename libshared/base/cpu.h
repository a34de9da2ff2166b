/* Which vector instructions to use, decided when the tool runs. */
#ifndef LITHOPIPE_BASE_CPU_H
#define LITHOPIPE_BASE_CPU_H

#include "base/error.h"

/* A processor that has one level has those before it. */
enum simd {
    SIMD_PORTABLE,
    SIMD_AVX2,
    SIMD_AVX512
};

/* Put these before a function that is only called at that level. */
#ifdef __x86_64__
#define TARGET_AVX2 __attribute__((target("avx2,bmi2")))
#define TARGET_AVX512 __attribute__((target("avx2,bmi2,avx512f,avx512dq,avx512bw,avx512vl")))
#endif

enum simd simd_best(void);

/*
 * The best level, or the one that LITHOPIPE_SIMD names: portable, avx2 or avx512. Fails if the
 * processor lacks that one, so that a test cannot compare a path with itself unawares.
 */
bool simd_choose(enum simd *simd, struct error *err);

#endif
