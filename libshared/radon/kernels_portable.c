#include "radon/kernels.h"

#define TARGET
#define KERNELS radon_kernels_portable
#define WIDTH 4

#include "radon/kernels_body.h"
