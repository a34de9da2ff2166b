/* Joins and orders lines by always going on to the nearest free end. */
#ifndef LITHOPIPE_HATCH_ORDER_H
#define LITHOPIPE_HATCH_ORDER_H

#include "hatch/polylines.h"

/* The ends of lines in square cells. Zero-initialise it. It only lends its memory. */
struct end_grid {
    struct xy origin;
    double cell_size;
    int columns;
    int rows;
    size_t *cells; /* each one's first end */
    struct line_end {
        struct xy point;
        size_t next; /* in its cell */
    } * ends;        /* two for each line */
    size_t cell_capacity;
    size_t end_capacity;
};

/* Adds the fragments to `result`, joined and closed wherever two ends are within the seam. */
void polylines_chain(struct end_grid *grid, const struct polylines *fragments, double seam,
                     struct polylines *result);

/* Replaces `result` with the lines in an order of short jumps from *position, which moves on. */
void polylines_order(struct end_grid *grid, const struct polylines *lines, struct xy *position,
                     struct polylines *result);

void end_grid_free(struct end_grid *grid);

#endif
