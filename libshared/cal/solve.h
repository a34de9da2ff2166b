/* From a group of slices to their rounded frames. */
#ifndef LITHOPIPE_CAL_SOLVE_H
#define LITHOPIPE_CAL_SOLVE_H

#include "cal/batch.h"

/* Leaves the frames in the batch's values, and their dose over the whole vial in its pixels. */
bool solve_slices(struct batch *batch, const struct cal_setup *setup,
                  const struct slice_masks *slices, int count, int iterations[LANES],
                  struct error *err);

/* The most that a thread's batch can take, in bytes. */
double solve_memory(const struct cal_setup *setup);

#endif
