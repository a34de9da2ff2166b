/* The cells of a stress field as grades (see grades.h), a plane at a time from the bottom up. */
#ifndef LITHOPIPE_OCTREE_CELLS_H
#define LITHOPIPE_OCTREE_CELLS_H

#include "octree/plan.h"
#include "stack/reader.h"

/* Zero-initialise it, and free it whether or not it opened. */
struct octree_cells {
    struct stack_reader *reader;
    const struct octree_plan *plan;
    struct layer first; /* the lowest plane, with any rim, in the solid's unit */
    uint8_t *plane;     /* the newest */
    int planes_given;

    /*
     * On another lattice than the solid's, the field's void reaches into the solid, just where
     * stress is often highest. The field then gets a rim of one cell all round, and each cell with
     * no stress takes the highest grade of its 26 neighbours.
     */
    int rim;
    uint8_t *window[3]; /* the planes around the newest, as they were read */
    uint8_t *highest;   /* of the window, along one row */

    struct page page;
    int pages_read;
    bool has_ended;
};

/* Also sets the plan's limits, reading the field twice if they depend on its peak. */
bool octree_cells_open(struct octree_cells *cells, const struct octree_request *request,
                       struct octree_plan *plan, struct error *err);

bool octree_cells_next(struct octree_cells *cells, bool *is_end, struct error *err);
void octree_cells_free(struct octree_cells *cells);

#endif
