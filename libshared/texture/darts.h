/* The random start of the tessellation, and the distance that its cells are made by. */
#ifndef LITHOPIPE_TEXTURE_DARTS_H
#define LITHOPIPE_TEXTURE_DARTS_H

#include "texture/voronoi.h"

/* How much more an offset along a site's normal counts, squared. It parts a wall from the next. */
#define OFF_SURFACE_PENALTY 4.0F

static inline float straight_squared_distance(const float a[3], const float b[3])
{
    float x = a[0] - b[0];
    float y = a[1] - b[1];
    float z = a[2] - b[2];
    return x * x + y * y + z * z;
}

static inline bool are_opposed(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] < OPPOSED_COSINE;
}

/* Stands in for the way over the surface. It is never below the straight one. */
static inline float surface_squared_distance(const struct sample *site, const struct sample *sample)
{
    float off = (sample->at[0] - site->at[0]) * site->normal[0]
                + (sample->at[1] - site->at[1]) * site->normal[1]
                + (sample->at[2] - site->at[2]) * site->normal[2];
    float squared =
        straight_squared_distance(site->at, sample->at) + OFF_SURFACE_PENALTY * off * off;
    return are_opposed(site->normal, sample->normal) ? INFINITY : squared;
}

/*
 * Picks samples in a seeded order until every one is near a pick, which gives somewhat too many
 * sites; the last are in the tightest gaps. Reorders the samples, and gives each a site nearby.
 * False means that memory ran out.
 */
bool darts_throw(struct samples *samples, const double spacings[2], struct xy page, uint64_t seed,
                 struct samples *sites);

#endif
