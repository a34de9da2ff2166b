/* One grid of the solver, and the products of its stiffness, which is never assembled. */
#ifndef LITHOPIPE_STRESS_LEVEL_H
#define LITHOPIPE_STRESS_LEVEL_H

#include "stress/kernels.h"

enum {
    LEAST_SHARED_NODES = 50000 /* below this, a second thread costs more than it gives */
};

/* Zero-initialise it. */
struct level {
    struct bricks bricks;
    const struct stress_kernels *kernels;
    int ratios[3]; /* to the next coarser level */

    float *springs;  /* stand for the supports on a coarser level; NULL on the finest */
    float *softness; /* one over the diagonal; 0 where there is no node, or it is held */
    float largest_eigenvalue;

    /* Of conjugate gradients. The last two are one block, which can hold a vector of doubles. */
    float *residual;
    float *direction;
    float *response;
    float *solution; /* not on the finest level, where it needs doubles */
    float *smoothed;
    float *spare;
    double curvature;
    double *partial_sums;
};

/* After the bricks. Leaves in `softness` the diagonal of the bricks alone. */
bool level_prepare(struct level *level, bool is_finest, struct error *err);

/* Adds the springs to that diagonal, and inverts it. */
void level_invert_diagonal(struct level *level);
void level_free(struct level *level);

static inline bool level_is_shared(const struct level *level)
{
    return level->bricks.stride >= LEAST_SHARED_NODES;
}

/* K moves. All results are 0 where the softness is, and none may be `moves`. */
void level_multiply(const struct level *level, const float *moves, float *result);

/* The level's residual, less K moves. */
void level_remainder(const struct level *level, const float *moves, float *result);

/* A Jacobi step: moves + weight * softness * remainder. */
void level_relax(const struct level *level, const float *moves, float weight, float *result);

/* K moves in doubles, at held nodes too. */
void level_multiply_exactly(const struct level *level, const double *moves, double *result);

#endif
