/* A centroidal Voronoi tessellation of the sampled surface: Jia et al., section 3.1. */
#ifndef LITHOPIPE_TEXTURE_VORONOI_H
#define LITHOPIPE_TEXTURE_VORONOI_H

#include "texture/samples.h"

/* The area of a site in a honeycomb, over the square of the distance between neighbours. */
#define HONEYCOMB 0.8660254037844386

/* Normals whose cosine is below this belong to opposite sides of a wall, or to facing walls. */
#define OPPOSED_COSINE (-0.3F)

static inline double graded(const double ends[2], double grade)
{
    return ends[0] + (ends[1] - ends[0]) * grade;
}

/*
 * Each site is the mean of its cell, so it lies near the surface and not on it. Sites come in order
 * of height, each with its own index as `site`. The samples are reordered and given their sites.
 */
bool voronoi_spread(struct samples *samples, const double spacings[2], struct xy page,
                    uint64_t seed, struct samples *sites, struct error *err);

#endif
