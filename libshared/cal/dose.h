/* What a batch's dose means for each slice, over the pixels that it watches. */
#ifndef LITHOPIPE_CAL_DOSE_H
#define LITHOPIPE_CAL_DOSE_H

#include "cal/batch.h"

struct dose_range {
    float lowest_part;
    float mean_part;
    float highest_part;
    float highest_void;
};

void dose_ranges(const struct batch *batch, struct dose_range ranges[LANES]);

/*
 * The factors that move each slice's best threshold to CURING_LEVEL. That is the middle of its
 * window, or where there is none, the threshold that leaves the fewest wrong voxels.
 */
void dose_best_scales(const struct batch *batch, float scales[LANES]);

#endif
