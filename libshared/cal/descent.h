/*
 * Projected L-BFGS on the frames, between 0 and a cap, for each lane on its own.
 *
 * The caller finds the loss and gradient of each trial. One that fails still adds to what is known
 * of the curvature, so there is no line search, and a step costs exactly one pair of projections.
 */
#ifndef LITHOPIPE_CAL_DESCENT_H
#define LITHOPIPE_CAL_DESCENT_H

#include "cal/light.h"

enum {
    DESCENT_PAIRS = 5,
    DESCENT_VECTORS = 2 * DESCENT_PAIRS + 2
};

struct descent {
    struct lanes loss;
    struct lanes step;    /* the share of a whole step to try */
    struct lanes scale;   /* of the preconditioner */
    struct descent_pair { /* from the oldest to the newest */
        struct lanes move_dot_gradient;
        struct lanes move_dot_change[DESCENT_PAIRS]; /* with this pair's, and each newer one's */
        struct lanes *move;
        struct lanes *change; /* in the gradient */
    } pairs[DESCENT_PAIRS];
    int pair_count;

    float cap;
    const struct frame_layout *layout;
    struct lanes *values; /* the best so far */
    struct lanes *gradient;
    struct lanes *trial;
    struct lanes *trial_gradient;
    struct lanes *direction;
    struct lanes *rows; /* room for two */
};

/* Afterwards, fill in the loss and gradient of the values, and the scale for the first step. */
bool descent_start(struct descent *descent, const struct frame_layout *layout, int columns,
                   float cap, struct lanes *values, struct lane_array *memory, struct error *err);

/* Sets the trial. */
void descent_propose(struct descent *descent);

/* After the trial's gradient has been filled in. Only lanes that have a bit in `moving` move. */
void descent_judge(struct descent *descent, const struct lanes *trial_loss, unsigned moving);

#endif
