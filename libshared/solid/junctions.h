/* Edges where more than two triangles meet: shells that touch, or that were saved twice. */
#ifndef LITHOPIPE_SOLID_JUNCTIONS_H
#define LITHOPIPE_SOLID_JUNCTIONS_H

#include "solid/surface.h"

/* The pieces of a surface that plain edges hold together. */
struct patches {
    uint32_t *rings;     /* for each half-edge, the next one on the same edge, round in a circle */
    uint32_t *triangles; /* patch by patch */
    uint32_t *starts;    /* count + 1 indices into triangles */
    uint32_t count;
};

/* On entry each patch is a shell. Joins them across junctions into whole shells. */
bool junctions_resolve(struct surface *surface, const struct patches *patches, struct error *err);

/* Of these triangles, turns all over if those that are marked have most of the area. */
void surface_follow_majority(struct surface *surface, const uint32_t *triangles, size_t count);

#endif
