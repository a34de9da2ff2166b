/*
 * The levels of the octree, and what each asks of a block. A level asks no less than the one below
 * it, so the eight children of a block that passes pass too.
 */
#ifndef LITHOPIPE_OCTREE_PLAN_H
#define LITHOPIPE_OCTREE_PLAN_H

#include "machine/tool.h"
#include "octree/request.h"

struct octree_level {
    struct tool tool;
    int columns; /* of a block */
    int rows;
    int layers;
    double depth; /* all of a block's voxels are further than this from the void */
    int reach;    /* that in layers */
    double limit; /* and their stress is at most this */
};

struct octree_plan {
    struct layer first;
    struct octree_level levels[OCTREE_MOST_LEVELS];
    int level_count;
    bool has_stress;
};

static inline const struct octree_level *octree_coarsest(const struct octree_plan *plan)
{
    return &plan->levels[plan->level_count - 1];
}

/* All but the stress limits, which are left infinite. */
bool octree_plan(const struct octree_request *request, const struct layer *first, int most_layers,
                 struct octree_plan *plan, struct error *err);

bool octree_limits_need_peak(const struct octree_request *request);
bool octree_plan_limits(const struct octree_request *request, double peak, struct octree_plan *plan,
                        struct error *err);

#endif
