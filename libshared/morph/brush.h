/* Paints strips, grown by a true disc, into a bitmap. The cost hardly depends on the radius. */
#ifndef LITHOPIPE_MORPH_BRUSH_H
#define LITHOPIPE_MORPH_BRUSH_H

#include "morph/bitmap.h"
#include "morph/strips.h"

/* A centre at a distance of just the radius is within it, whichever way rounding falls. */
#define RADIUS_TOLERANCE 1e-9

struct disc {
    double radius;
    double dx;
    double dy;
};

/* How many whole pitches fit in the radius, up to more than any page has. */
int radius_in_steps(double radius, double pitch);

/* Zero-initialise it. It only lends its memory. */
struct brush {
    int64_t *half_widths; /* in fixed point, for rows from -reach to reach */
    int reach;
    int *sources[2]; /* for each side and painted row, the strip's row that reaches furthest */
    size_t half_width_capacity;
    size_t source_capacities[2];
};

/* False means that memory ran out. */
bool brush_paint(struct brush *brush, const struct strips *strips, const struct disc *disc,
                 struct bitmap *bitmap);

void brush_free(struct brush *brush);

#endif
