/*
 * The cubes between two layers through which the surface passes.
 *
 * A cube is a prism along an axis if its two faces across that axis are cut alike. Where it could
 * be one along several, z goes before x, and x before y.
 */
#ifndef LITHOPIPE_SURFACE_CUBES_H
#define LITHOPIPE_SURFACE_CUBES_H

#include "surface/cases.h"
#include "surface/plane.h"

enum {
    NO_PRISM = 3,
    CUT_STEPS = 256, /* along an edge */
    LEAST_CUT = 4    /* so that a voxel's centre is clearly on one side, even in floats */
};

struct cube {
    int x;
    int y;
    int length; /* prisms along x come as one */
    uint8_t solid;
    uint8_t axis;
    uint8_t cuts[CUBE_EDGES]; /* from each cut edge's low end */
    int anchors[4];           /* for strips.c */
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct cubes {
    struct cube *items; /* by y, then x */
    size_t count;
    size_t capacity;
    uint8_t *axes; /* laid out as a plane is, and set only where there is a cube */
};

/* False without memory. */
bool cubes_find(struct cubes *cubes, const struct cube_case *cases,
                const struct sample_plane *lower, const struct sample_plane *upper);
void cubes_free(struct cubes *cubes);

#endif
