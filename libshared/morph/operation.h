/* The four operations by a disc in each layer, or by a ball. */
#ifndef LITHOPIPE_MORPH_OPERATION_H
#define LITHOPIPE_MORPH_OPERATION_H

#include "morph/flow.h"

enum operation {
    OPERATION_ERODE,
    OPERATION_DILATE,
    OPERATION_OPEN,
    OPERATION_CLOSE
};

/*
 * Replaces *flow by one that applies the operation and owns the old one; free *flow whatever the
 * result. Dilation enlarges the grid, and with a ball adds layers. The others keep both.
 */
bool flow_apply(struct flow **flow, enum operation operation, double radius, bool is_ball,
                struct error *err);

#endif
