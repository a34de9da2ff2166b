/* Whole-vector arithmetic on a level. Sums go by fixed blocks, so threads do not change them. */
#ifndef LITHOPIPE_STRESS_SUMS_H
#define LITHOPIPE_STRESS_SUMS_H

#include "stress/level.h"

/* The size of the level's partial_sums. */
size_t sums_needed(const struct level *level);

double vector_dot(const struct level *level, const float *a, const float *b);

/* result = a + factor * b. The result may be either. */
void vector_add(const struct level *level, const float *a, float factor, const float *b,
                float *result);
void vector_add_to_doubles(const struct level *level, double factor, const float *b,
                           double *result);

/* result = factor * a * b. */
void vector_scale(const struct level *level, float factor, const float *a, const float *b,
                  float *result);

#endif
