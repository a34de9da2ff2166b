/* From the depths along rays to the rows of a page. False means that memory ran out. */
#ifndef LITHOPIPE_SLICE_SHADE_H
#define LITHOPIPE_SLICE_SHADE_H

#include "raster/runs.h"
#include "slice/rays.h"

enum {
    SHADE_MOST_RAYS_PER_ROW = 16
};

/* Zero-initialise it. */
struct shade_buffers {
    int32_t *changes;  /* of coverage, from each pixel to the next */
    uint64_t *touched; /* a bit for each pixel with a change */
};

/* One ray for each row. A pixel is solid if its centre is. The image has been reset. */
bool shade_mask(const struct rays *rays, struct runs *image);

/* Several rays for each row. Along a ray, coverage is exact. The buffers serve one width only. */
bool shade_coverage(const struct rays *rays, struct shade_buffers *buffers, struct runs *image);

void shade_buffers_free(struct shade_buffers *buffers);

#endif
