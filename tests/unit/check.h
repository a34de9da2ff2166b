/* What the C tests share: checks that say what failed, and seeded random numbers. */
#ifndef LITHOPIPE_TESTS_CHECK_H
#define LITHOPIPE_TESTS_CHECK_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* A failed check ends the program, so a test may rely on what it has checked. */
#define CHECK(condition, ...)                                                                      \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: %s: failed: %s: ", __FILE__, __LINE__, __func__, #condition);  \
            fprintf(stderr, __VA_ARGS__);                                                          \
            fprintf(stderr, "\n");                                                                 \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

/* For a library call that returns false and fills `err`. */
#define CHECK_OK(call, err) CHECK(call, "%s", (err).message)

#define CHECK_NEAR(value, expected, tolerance)                                                     \
    CHECK(fabs((double)(value) - (double)(expected)) <= (tolerance), "%.17g is not %.17g",         \
          (double)(value), (double)(expected))

/* SplitMix64: the same sequence on every machine. */
static inline uint64_t random_next(uint64_t *seed)
{
    uint64_t mixed = *seed += 0x9e3779b97f4a7c15U;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9U;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebU;
    return mixed ^ (mixed >> 31);
}

/* From low to high, both included. */
static inline int random_int(uint64_t *seed, int low, int high)
{
    return low + (int)(random_next(seed) % (uint64_t)(high - low + 1));
}

static inline double random_real(uint64_t *seed, double low, double high)
{
    return low + (high - low) * ldexp((double)(random_next(seed) >> 11), -53);
}

#endif
