/* Pixel-wise operations on runs. False means that memory ran out. */
#ifndef LITHOPIPE_RASTER_COMBINE_H
#define LITHOPIPE_RASTER_COMBINE_H

#include "raster/runs.h"

/* On grey values these are min(a, b), max(a, b), min(a, 255 - b) and |a - b|. */
enum combination {
    COMBINE_AND,
    COMBINE_OR,
    COMBINE_SUB,
    COMBINE_XOR
};

/* Writes at most as many steps as a and b have together, and may touch one more. */
uint32_t *row_combine(struct row a, struct row b, enum combination how, uint32_t *out);

/* a and b are the same size, and the result is neither of them. */
bool runs_combine(const struct runs *a, const struct runs *b, enum combination how,
                  struct runs *result);

/* The result is `value` where the image is above `level`, which is 0 or more, and 0 elsewhere. */
bool runs_threshold(const struct runs *image, int level, int value, struct runs *result);

#endif
