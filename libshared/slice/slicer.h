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

/* The mesh has been through solid_repair. Fails if no voxel of a whole part is solid. */
bool slice_mesh(const struct mesh *mesh, const struct slice_plan *plan,
                const struct slice_style *style, const struct destination *destination,
                struct error *err);

#endif
