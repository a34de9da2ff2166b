#include "stress/kernels.h"

#ifdef __x86_64__
#define TARGET TARGET_AVX512
#define VECTOR_BYTES 64

#define NAME add_floats
#define REAL float
#define SHIFTED_LANES 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30
#include "stress/kernels_body.h"

#define NAME add_doubles
#define REAL double
#define SHIFTED_LANES 7, 8, 9, 10, 11, 12, 13, 14
#include "stress/kernels_body.h"

const struct stress_kernels stress_kernels_avx512 = { add_floats, add_doubles };
#endif
