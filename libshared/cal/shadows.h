/* Which pixels lie in the shadow of an opaque insert, at each angle. */
#ifndef LITHOPIPE_CAL_SHADOWS_H
#define LITHOPIPE_CAL_SHADOWS_H

#include "radon/projector.h"

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct shadows {
    uint32_t *numbers;
    struct shade *shades;
    size_t shade_count;
    size_t shade_capacity;

    struct caster { /* a pixel at an insert's surface, from the axis */
        double x;
        double y;
        unsigned lanes;
    } * casters;
    size_t caster_count;
    size_t caster_capacity;
    struct lane_array stops;
};

/*
 * `opaque` has a bit for each lane, for each pixel of the tiling. Those pixels are solid squares,
 * and another is dark when the ray to its centre meets one first. Gives the projection its shades.
 */
bool shadows_cast(struct shadows *shadows, const struct projector *projector,
                  const uint16_t *opaque, struct projection *projection, struct error *err);
void shadows_free(struct shadows *shadows);

#endif
