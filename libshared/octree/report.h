/* The count and volume of each level, as text or JSON. */
#ifndef LITHOPIPE_OCTREE_REPORT_H
#define LITHOPIPE_OCTREE_REPORT_H

#include "octree/plan.h"

/* `voxels` has a count for each level, and not all are 0. */
void octree_report(const struct octree_plan *plan, const uint64_t *voxels, bool is_json,
                   struct bytes *out);

#endif
