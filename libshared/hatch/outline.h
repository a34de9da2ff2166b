/* The outline of a page's solid as smooth closed lines, found from its runs. */
#ifndef LITHOPIPE_HATCH_OUTLINE_H
#define LITHOPIPE_HATCH_OUTLINE_H

#include "hatch/polylines.h"
#include "raster/runs.h"

/* Zero-initialise it. It only lends its memory. */
struct tracer {
    struct runs mask;
    struct crack {
        uint32_t next;
        int32_t row;
    } * cracks; /* one for each step: the side of a pixel, between solid and void */
    struct corner {
        int32_t x;
        int32_t y;
    } * corners;
    size_t crack_capacity;
    size_t corner_capacity;
};

/*
 * Pixels that touch at a corner are joined if they are a thin wall. Grey is solid from half
 * coverage up, and its coverage places the line. `pitch` is a pixel's size in the lines' frame.
 * False means that memory ran out.
 */
bool outline_trace(struct tracer *tracer, const struct runs *image, bool is_grey, struct xy pitch,
                   struct polylines *outline);

void tracer_free(struct tracer *tracer);

#endif
