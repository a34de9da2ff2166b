/* The surface of a volume as a net of quadrilaterals, with normals for smooth shading. */
#ifndef LITHOPIPE_VIEW_SKIN_H
#define LITHOPIPE_VIEW_SKIN_H

#include "view/volume.h"

struct skin_point {
    float position[3]; /* from the skin's origin, so that floats are precise enough */
    float normal[3];   /* outward, of length 1 or 0 */
};

struct skin_quad {
    uint32_t points[4]; /* anticlockwise from outside */
};

/* Zero-initialise it. */
struct skin {
    double origin[3];
    struct skin_point *points;
    size_t point_count;
    size_t point_capacity;
    struct skin_quad *quads;
    size_t quad_count;
    size_t quad_capacity;
};

/* The surface where a finished volume is half full. It coarsens one with too much surface. */
bool skin_build(struct skin *skin, struct volume *volume, struct error *err);

void skin_free(struct skin *skin);

#endif
