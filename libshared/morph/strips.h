/*
 * A mask cut into strips: one span in each of some consecutive rows, each touching the next.
 *
 * A strip grown by a disc is again one span a row, so its two sides can be grown on their own.
 */
#ifndef LITHOPIPE_MORPH_STRIPS_H
#define LITHOPIPE_MORPH_STRIPS_H

#include "raster/runs.h"

struct strip {
    int top;
    int height;
    size_t start; /* its place in lefts and rights */
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct strips {
    struct extent extent; /* of the mask's solid pixels; all zero if there are none */
    struct strip *items;
    size_t count;
    size_t span_count;
    int32_t *lefts; /* negated, so that on both sides a larger value reaches further */
    int32_t *rights;

    struct strip_span {
        int32_t left;
        int32_t right;
        uint32_t strip;
    } * spans;
    size_t item_capacity;
    size_t span_capacity;
    size_t left_capacity;
    size_t right_capacity;
};

/*
 * The strips of the solid, or of the void as far as one pixel beyond the solid's extent. False
 * means that memory ran out.
 */
bool strips_build(const struct runs *mask, bool takes_void, struct strips *strips);

void strips_free(struct strips *strips);

#endif
