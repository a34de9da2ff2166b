/* The voxel of one solid that is farthest from another: one side of their Hausdorff distance. */
#ifndef LITHOPIPE_COMPARE_FARTHEST_H
#define LITHOPIPE_COMPARE_FARTHEST_H

#include "compare/pair.h"

struct farthest {
    double distance; /* between centres; 0 if `to` holds all of `from`, infinite if it is empty */
    double place[3]; /* the voxel's centre, if the distance is not 0 */
};

bool farthest_find(const struct mask_stack *from, const struct mask_stack *to,
                   struct farthest *farthest, struct error *err);

#endif
