/* Trilinear interpolation from a level to the next finer one, and its transpose. */
#ifndef LITHOPIPE_STRESS_TRANSFER_H
#define LITHOPIPE_STRESS_TRANSFER_H

#include "stress/level.h"

/* The size in floats of the scratch that these need for all threads. */
size_t transfer_scratch_size(const struct level *finest);

void transfer_down(const struct level *fine, const float *forces, const struct level *coarse,
                   float *result, float *scratch);

/* Adds to the moves of the fine nodes that are free. */
void transfer_up(const struct level *coarse, const float *moves, const struct level *fine,
                 float *result, float *scratch);

#endif
