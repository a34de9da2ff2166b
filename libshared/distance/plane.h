/* Finishes the distances of one page: down its columns, then along its rows. */
#ifndef LITHOPIPE_DISTANCE_PLANE_H
#define LITHOPIPE_DISTANCE_PLANE_H

#include "distance/kernels.h"
#include "stack/grid.h"

struct plane {
    const struct grid *grid;
    const struct runs *rows;    /* the mask */
    const struct runs *columns; /* its transpose */

    /* Column by column, the layers to the other phase along z. NULL for distances in the page. */
    const int32_t *gaps;
    double dz;

    double limit; /* may be INFINITY */
    enum simd simd;
};

/* Zero-initialise it. It keeps its memory from one page to the next. */
struct plane_workspace {
    double *memory;
    size_t capacity;
};

/* How many items `gaps` and `distances` need room for: a little more than the page has pixels. */
size_t plane_room(const struct grid *grid);

/* Writes the distances row by row. They may take the place of the gaps. False without memory. */
bool plane_solve(const struct plane *plane, struct plane_workspace *workspace, float *distances);

void plane_workspace_free(struct plane_workspace *workspace);

#endif
