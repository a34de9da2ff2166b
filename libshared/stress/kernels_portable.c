#include "stress/kernels.h"

#define TARGET
#define VECTOR_BYTES 16

#define NAME add_floats
#define REAL float
#define SHIFTED_LANES 3, 4, 5, 6
#include "stress/kernels_body.h"

#define NAME add_doubles
#define REAL double
#define SHIFTED_LANES 1, 2
#include "stress/kernels_body.h"

const struct stress_kernels stress_kernels_portable = { add_floats, add_doubles };
