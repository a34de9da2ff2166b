/* One erosion or dilation of a flow, through a window of its layers. */
#ifndef LITHOPIPE_MORPH_BALL_H
#define LITHOPIPE_MORPH_BALL_H

#include "morph/flow.h"

struct ball_step {
    bool erodes;
    double radius;
    int reach;        /* in layers; 0 makes the ball a disc */
    struct grid grid; /* of the result; for a dilation, at least as large as the source's */
    int added_layers; /* below and above alike, from -reach to reach */
};

/* Replaces *flow by one that owns it. */
bool flow_ball(struct flow **flow, const struct ball_step *step, struct error *err);

#endif
