/* Pairs of doubles, which the compiler maps to SSE2, NEON or scalars. */
#include <math.h>

#include "distance/kernels.h"

#define TARGET
#define KERNELS distance_kernels_portable
#define LANES 2

typedef double doubles __attribute__((vector_size(16)));

#ifdef __SSE2__
#include <emmintrin.h>

/* The compiler does not find this instruction by itself. */
static inline doubles least(doubles a, doubles b)
{
    return _mm_min_pd(a, b);
}
#else
static inline doubles least(doubles a, doubles b)
{
    return (doubles){ a[0] < b[0] ? a[0] : b[0], a[1] < b[1] ? a[1] : b[1] };
}
#endif

static inline double least_lane(doubles a)
{
    return a[0] < a[1] ? a[0] : a[1];
}

static inline doubles root(doubles a)
{
    return (doubles){ sqrt(a[0]), sqrt(a[1]) };
}

static inline doubles widen(const int32_t *from)
{
    return (doubles){ from[0], from[1] };
}

static inline void transpose_tile(const double *from, size_t from_stride, double *to,
                                  size_t to_stride)
{
    to[0] = from[0];
    to[1] = from[from_stride];
    to[to_stride] = from[1];
    to[to_stride + 1] = from[from_stride + 1];
}

#include "distance/kernels_body.h"
