#include "stress/kernels.h"

#ifdef __x86_64__
#define TARGET TARGET_AVX2
#define VECTOR_BYTES 32

#define NAME add_floats
#define REAL float
#define SHIFTED_LANES 7, 8, 9, 10, 11, 12, 13, 14
#include "stress/kernels_body.h"

#define NAME add_doubles
#define REAL double
#define SHIFTED_LANES 3, 4, 5, 6
#include "stress/kernels_body.h"

const struct stress_kernels stress_kernels_avx2 = { add_floats, add_doubles };
#endif
