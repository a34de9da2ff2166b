/* The vector code of the stiffness product. Every level gives the same bits. */
#ifndef LITHOPIPE_STRESS_KERNELS_H
#define LITHOPIPE_STRESS_KERNELS_H

#include "base/cpu.h"
#include "stress/bricks.h"

enum {
    PLANE_BELOW = 1,
    PLANE_ABOVE = 2
};

/* Each adds the forces of one layer of bricks to the nodes of the planes that are named. */
struct stress_kernels {
    void (*add_floats)(const struct bricks *bricks, int layer, int planes, const float *moves,
                       float *forces);
    void (*add_doubles)(const struct bricks *bricks, int layer, int planes, const double *moves,
                        double *forces);
};

extern const struct stress_kernels stress_kernels_portable;
#ifdef __x86_64__
extern const struct stress_kernels stress_kernels_avx2;
extern const struct stress_kernels stress_kernels_avx512;
#endif

#endif
