#include "radon/kernels.h"

#ifdef __x86_64__
#define TARGET TARGET_AVX512
#define KERNELS radon_kernels_avx512
#define WIDTH 16

#include "radon/kernels_body.h"
#endif
