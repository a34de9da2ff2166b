#include "base/cpu.h"

#include <stdlib.h>
#include <string.h>

enum simd simd_best(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2"))
        return SIMD_PORTABLE;
    bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")
                      && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
    return has_avx512 ? SIMD_AVX512 : SIMD_AVX2;
#else
    return SIMD_PORTABLE;
#endif
}

bool simd_choose(enum simd *simd, struct error *err)
{
    static const char *const names[] = { "portable", "avx2", "avx512" };
    const char *wanted = getenv("LITHOPIPE_SIMD");
    enum simd best = simd_best();
    *simd = best;
    if (!wanted || !*wanted)
        return true;
    for (enum simd level = SIMD_PORTABLE; level <= SIMD_AVX512; level++) {
        if (strcmp(wanted, names[level]) != 0)
            continue;
        if (level > best)
            return FAIL(err, "LITHOPIPE_SIMD: this processor lacks %s; use %s", wanted,
                        names[best]);
        *simd = level;
        return true;
    }
    return FAIL_MISUSE(err, "LITHOPIPE_SIMD: '%s' is not portable, avx2 or avx512", wanted);
}
