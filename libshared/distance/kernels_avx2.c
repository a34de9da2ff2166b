#include "distance/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET TARGET_AVX2
#define KERNELS distance_kernels_avx2
#define LANES 4

typedef __m256d doubles;

TARGET static inline doubles least(doubles a, doubles b)
{
    return _mm256_min_pd(a, b);
}

TARGET static inline double least_lane(doubles a)
{
    __m128d pair = _mm_min_pd(_mm256_castpd256_pd128(a), _mm256_extractf128_pd(a, 1));
    return _mm_cvtsd_f64(_mm_min_sd(pair, _mm_unpackhi_pd(pair, pair)));
}

TARGET static inline doubles root(doubles a)
{
    return _mm256_sqrt_pd(a);
}

TARGET static inline doubles widen(const int32_t *from)
{
    return _mm256_cvtepi32_pd(_mm_loadu_si128((const __m128i *)from));
}

TARGET static inline void transpose_tile(const double *from, size_t from_stride, double *to,
                                         size_t to_stride)
{
#pragma GCC unroll 2
    for (size_t row = 0; row < LANES; row += 2) {
        doubles even = _mm256_loadu2_m128d(from + 2 * from_stride + row, from + row);
        doubles odd = _mm256_loadu2_m128d(from + 3 * from_stride + row, from + from_stride + row);
        _mm256_storeu_pd(to + row * to_stride, _mm256_unpacklo_pd(even, odd));
        _mm256_storeu_pd(to + (row + 1) * to_stride, _mm256_unpackhi_pd(even, odd));
    }
}

#include "distance/kernels_body.h"
#endif
