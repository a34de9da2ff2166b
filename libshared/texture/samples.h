/* Points of the surface that is steep enough for textures, each standing for a piece of its area.
 */
#ifndef LITHOPIPE_TEXTURE_SAMPLES_H
#define LITHOPIPE_TEXTURE_SAMPLES_H

#include "texture/walls.h"

/* In the surface's frame. */
struct sample {
    float at[3];
    float normal[3];
    float area;
    float grade;   /* from 0 to 1: where the field puts it between two spacings and lengths */
    uint32_t site; /* whose Voronoi cell it is in */
};

/* Zero-initialise it. */
struct samples {
    struct sample *items;
    size_t count;
    size_t capacity;
};

static inline int sample_layer(const struct sliced_surface *surface, const struct sample *sample)
{
    return (int)lround(sample->at[2] / surface->rise);
}

static inline struct xy sample_xy(const struct sample *sample)
{
    return (struct xy){ sample->at[0], sample->at[1] };
}

/* The direction of the normal, seen from above. */
static inline struct xy sample_outward(const struct sample *sample)
{
    return xy_unit((struct xy){ sample->normal[0], sample->normal[1] });
}

/* Sets the position and normal. False if the surface there is under least_slope degrees steep. */
bool sample_take(struct walls *walls, int layer, struct contact contact, double least_slope,
                 struct sample *sample);

/* About one for each `area` of upright wall, from the lowest layer up. */
bool samples_collect(const struct sliced_surface *surface, double area, double least_slope,
                     struct samples *samples, struct error *err);

#endif
