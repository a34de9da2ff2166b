#include "radon/kernels.h"

#ifdef __x86_64__
#define TARGET TARGET_AVX2
#define KERNELS radon_kernels_avx2
#define WIDTH 8

#include "radon/kernels_body.h"
#endif
