/* The grid and layers on which a part is sliced. */
#ifndef LITHOPIPE_SLICE_PLAN_H
#define LITHOPIPE_SLICE_PLAN_H

#include "slice/sweep.h"
#include "stack/page.h"

struct sampling {
    enum unit unit;
    double pitch[3];
    double margin;

    /* A corner of some voxel. NAN means 0 in x and y, and the part's bottom in z. */
    double anchor[3];
};

struct slice_plan {
    enum unit unit;
    struct box bounds;
    struct grid grid;
    double z0; /* the bottom of the first layer */
    double dz;
    int layer_count;
};

/* Refuses a part that is thinner than a voxel, or that would have absurdly many. */
bool plan_slices(const struct box *bounds, const struct sampling *sampling, struct slice_plan *plan,
                 struct error *err);

struct layer plan_layer(const struct slice_plan *plan, enum page_kind kind, int index);

/* The lattice of the plan's voxel centres, for rays along one axis in planes across another. */
struct lattice plan_lattice(const struct slice_plan *plan, int ray_axis, int plane_axis);

#endif
