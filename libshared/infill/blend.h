/*
 * The lattice at every grade.
 *
 * A period that changes from place to place would shear the cells. So the lattices keep theirs, at
 * most a factor of two apart, and each fades into the next. A mixture of two functions varies less
 * than either, so every grade has its own level, found from samples of that mixture.
 */
#ifndef LITHOPIPE_INFILL_BLEND_H
#define LITHOPIPE_INFILL_BLEND_H

#include "infill/walls.h"
#include "stack/page.h"

enum {
    BLEND_MOST_LATTICES = 7,
    BLEND_KNOTS = 1025
};

/* Zero-initialise it, and free it whatever the result. */
struct blend {
    struct lattice lattices[BLEND_MOST_LATTICES];
    int lattice_count;
    bool is_sheet;
    struct walls walls; /* the worst at any grade, apart from the fades */

    /* From grade 0 to grade 1. */
    float places[BLEND_KNOTS]; /* 1.25 is three parts of lattice 1 and one of lattice 2 */
    float densities[BLEND_KNOTS];
    float middles[BLEND_KNOTS]; /* a sheet's function is minus the distance from this value */
    float levels[BLEND_KNOTS];  /* above which the function is solid */
};

bool blend_plan(struct blend *blend, const struct infill_request *request,
                const struct layer *first, struct error *err);
void blend_free(struct blend *blend);

#endif
