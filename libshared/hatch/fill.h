/* Parallel lines over a core: all of the solid that is deeper than the contours cover. */
#ifndef LITHOPIPE_HATCH_FILL_H
#define LITHOPIPE_HATCH_FILL_H

#include "hatch/offset.h"

struct ruling {
    struct xy direction;
    struct xy anchor; /* a line passes through it */
    double spacing;
    double reach; /* a line is drawn wherever the core comes this near to it, sideways */
};

/* Zero-initialise it. It only lends its memory. */
struct filler {
    struct fill_mark {
        long line;
        double from;
        double
            to; /* NaN where the outline crosses, and else the end of a piece of the core's rim */
    } * marks, *spare;
    size_t count;
    size_t *starts;
    size_t capacity;
    size_t spare_capacity;
    size_t start_capacity;
};

/* `rim` is the offset at `depth`. Adds to the result. False means that memory ran out. */
bool fill_core(struct filler *filler, struct edges *outline, const struct polylines *rim,
               double depth, const struct ruling *ruling, struct polylines *result);

void filler_free(struct filler *filler);

#endif
