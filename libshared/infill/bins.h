/* The mean of some quantity around each place of a part, on a grid of boxes of whole voxels. */
#ifndef LITHOPIPE_INFILL_BINS_H
#define LITHOPIPE_INFILL_BINS_H

#include "stack/page.h"

struct bin {
    float sum; /* the mean, after bins_finish */
    float weight;
};

/* Axes are columns, rows and layers. There is an empty bin beyond each end of each. */
struct bins {
    int voxels[3]; /* of one bin */
    int counts[3];
    struct bin *items;
    double range[2]; /* of the means of the bins that were added to */
};

/* Bins are about `size` wide. False without memory. Free the items. */
bool bins_start(struct bins *bins, const struct layer *first, int layer_count, double size);

/* Adds values[left] up to values[right], which is left out. */
void bins_add(struct bins *bins, int layer, int row, int left, int right, const float *values);

/* Smooths over each bin's neighbours, leaving out the void. False without memory. */
bool bins_finish(struct bins *bins);

/* Interpolates. Only voxels that were added have a meaningful value. */
void bins_read(const struct bins *bins, int layer, int row, int left, int right, float *values);

#endif
