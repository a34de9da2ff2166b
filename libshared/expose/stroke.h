/* A voxel swept along a straight line, and what it cures in one plane. */
#ifndef LITHOPIPE_EXPOSE_STROKE_H
#define LITHOPIPE_EXPOSE_STROKE_H

#include "morph/bitmap.h"
#include "stack/page.h"

/* As a share of a pixel or a layer: a centre on the very edge is inside, however rounding falls. */
#define EDGE_TOLERANCE 1e-6

struct voxel {
    double radius;
    double half_height;
    bool is_ellipsoid;
    bool removes;
};

struct stroke {
    double from[3];
    double to[3];
    struct voxel voxel;
};

/* In job order. */
struct strokes {
    struct stroke *items;
    size_t count;
    size_t capacity;
};

struct box stroke_box(const struct stroke *stroke);

/*
 * Sets the bits, or clears them, of the pixels whose centres at layer->z are within the sweep. A
 * cylinder has its lower face and not its upper one. The bitmap's window starts at 0, 0 of the
 * grid.
 */
void stroke_paint(const struct stroke *stroke, const struct layer *layer, struct bitmap *bitmap);

#endif
