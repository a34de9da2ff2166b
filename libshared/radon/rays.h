/*
 * Line integrals through a group of slices, by linear interpolation where a ray crosses each row or
 * each column of pixels, whichever it meets more squarely (Joseph's method).
 */
#ifndef LITHOPIPE_RADON_RAYS_H
#define LITHOPIPE_RADON_RAYS_H

#include "radon/projector.h"

/* Zero-initialise it. Threads can share one. */
struct ray_plan {
    const struct projector *projector;
    struct crossing *crossings; /* one for each angle */
};

/* The projector gives the geometry. Its columns must be at least as wide as dx and dy. */
bool ray_plan_create(struct ray_plan *plan, const struct projector *projector, struct error *err);
void ray_plan_free(struct ray_plan *plan);

/* Adds the integrals through the chosen pixels to the bins. */
void project_rays(const struct ray_plan *plan, struct projection *projection);

#endif
