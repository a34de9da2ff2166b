/* The resin in the vial, as voxels of a lattice, exposed a batch of layers at a time. */
#ifndef LITHOPIPE_EXPOSE_AXIAL_VIAL_H
#define LITHOPIPE_EXPOSE_AXIAL_VIAL_H

#include "expose/axial_insert.h"
#include "expose/axial_resin.h"

/* Lengths are in mm. */
struct vial {
    const struct reel *reel;
    struct grid grid; /* the lattice's, from the axis */
    double first_h;   /* of layer 0, above the part's middle */
    double dz;
    double radius;
    struct extent extent; /* the voxels to expose */
    struct turn turn;
    struct insert insert;
    struct chemistry chemistry;
};

struct batch {
    int first_layer;
    int count; /* at most LANES */

    /* For each layer, the extent's voxels. Set one or the other. */
    float *responses[LANES];
    uint8_t *solids[LANES];

    bool cures;
    bool touches_wall;
};

/* Zero-initialise it. It keeps its memory from one batch to the next. */
struct vial_workspace {
    struct lighting light;
    struct shade *shade;
};

bool vial_expose(const struct vial *vial, struct batch *batch, struct vial_workspace *work,
                 struct error *err);

void vial_workspace_free(struct vial_workspace *work);

#endif
