/* A solid mesh becomes a stack. */
#ifndef LITHOPIPE_SLICE_SLICER_H
#define LITHOPIPE_SLICE_SLICER_H

#include "slice/slab.h"
#include "stack/writer.h"

struct slice_style {
    int rays_per_row; /* 1 for a mask, more for coverage */
    bool keeps_samples;
    struct slab_request slab;
};

/*
 * The mesh has been through solid_repair. Fails if no voxel of a whole part is solid. Also measures
 * the space that is left void because the surface around it is still inside out.
 */
bool slice_mesh(const struct mesh *mesh, const struct slice_plan *plan,
                const struct slice_style *style, const struct destination *destination,
                double *inverted_voxels, struct error *err);

#endif
