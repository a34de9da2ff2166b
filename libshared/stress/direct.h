/* The coarsest level, assembled and solved by a banded Cholesky factor. */
#ifndef LITHOPIPE_STRESS_DIRECT_H
#define LITHOPIPE_STRESS_DIRECT_H

#include "stress/level.h"

/* Zero-initialise it. */
struct direct {
    int count;      /* of free values */
    int band;       /* a row has this many entries before its diagonal */
    size_t *places; /* of each in the level's vectors */
    double *factor;
    double *work;
};

/* About how many multiplications the factor of these bricks would take. */
double direct_cost(const struct bricks *bricks);

bool direct_create(struct direct *direct, const struct level *level, struct error *err);
void direct_solve(const struct direct *direct, const float *forces, float *moves);
void direct_free(struct direct *direct);

/* The size of a level's factor and the work of making it, with the void left out. */
bool direct_measure(const struct level *level, double *entries, double *cost, struct error *err);

#endif
