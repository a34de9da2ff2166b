#include "distance/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET TARGET_AVX512
#define KERNELS distance_kernels_avx512
#define LANES 8

typedef __m512d doubles;

TARGET static inline doubles least(doubles a, doubles b)
{
    return _mm512_min_pd(a, b);
}

TARGET static inline double least_lane(doubles a)
{
    return _mm512_reduce_min_pd(a);
}

/*
 * One cubic step from the estimate is good to 40 bits, at a fifth of the cost of the true root.
 * That is only taken where the two could round to different floats.
 */
TARGET static inline doubles root(doubles a)
{
    enum {
        DROPPED_BITS = (1 << 29) - 1,
        TIE = 1 << 28,
        DOUBT = 1 << 14
    };
    doubles inverse = _mm512_rsqrt14_pd(a);
    doubles guess = a * inverse;
    doubles miss = _mm512_fnmadd_pd(guess, inverse, _mm512_set1_pd(1));
    doubles series = _mm512_fmadd_pd(miss, _mm512_set1_pd(0.375), _mm512_set1_pd(0.5));
    doubles better = _mm512_fmadd_pd(guess * miss, series, guess);
    __m512i from_tie =
        _mm512_add_epi64(_mm512_castpd_si512(better), _mm512_set1_epi64(TIE + DOUBT));
    __mmask8 in_doubt =
        _mm512_testn_epi64_mask(from_tie, _mm512_set1_epi64(DROPPED_BITS & -2 * DOUBT));
    return __builtin_expect(in_doubt, 0) ? _mm512_sqrt_pd(a) : better;
}

TARGET static inline doubles widen(const int32_t *from)
{
    return _mm512_cvtepi32_pd(_mm256_loadu_si256((const __m256i *)from));
}

TARGET static inline __attribute__((always_inline)) void
transpose_tile(const double *from, size_t from_stride, double *to, size_t to_stride)
{
    enum {
        EVEN_PAIRS = 0x88,
        ODD_PAIRS = 0xdd
    };
    doubles pairs[LANES];
#pragma GCC unroll 4
    for (size_t i = 0; i < LANES; i += 2) {
        doubles a = _mm512_loadu_pd(from + i * from_stride);
        doubles b = _mm512_loadu_pd(from + (i + 1) * from_stride);
        pairs[i] = _mm512_unpacklo_pd(a, b);
        pairs[i + 1] = _mm512_unpackhi_pd(a, b);
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; i++) {
        doubles left_even = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], EVEN_PAIRS);
        doubles left_odd = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], ODD_PAIRS);
        doubles right_even = _mm512_shuffle_f64x2(pairs[i + 4], pairs[i + 6], EVEN_PAIRS);
        doubles right_odd = _mm512_shuffle_f64x2(pairs[i + 4], pairs[i + 6], ODD_PAIRS);
        double *row = to + i * to_stride;
        _mm512_storeu_pd(row, _mm512_shuffle_f64x2(left_even, right_even, EVEN_PAIRS));
        _mm512_storeu_pd(row + 2 * to_stride,
                         _mm512_shuffle_f64x2(left_odd, right_odd, EVEN_PAIRS));
        _mm512_storeu_pd(row + 4 * to_stride,
                         _mm512_shuffle_f64x2(left_even, right_even, ODD_PAIRS));
        _mm512_storeu_pd(row + 6 * to_stride, _mm512_shuffle_f64x2(left_odd, right_odd, ODD_PAIRS));
    }
}

#include "distance/kernels_body.h"
#endif
