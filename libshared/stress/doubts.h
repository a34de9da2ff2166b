/* Warnings of the ways in which bricks can make a part far stiffer than it is. */
#ifndef LITHOPIPE_STRESS_DOUBTS_H
#define LITHOPIPE_STRESS_DOUBTS_H

#include "base/reporter.h"
#include "stress/model.h"

struct stress_doubts {
    /* The share of the strain energy that bends single bricks. With n across a beam, it is near 1 /
     * n^2. */
    double bending_share;
    size_t closed_gaps; /* bricks that bridge one */
    double first_gap[3];
};

/* After the solve. */
bool doubts_find(const struct stress_model *model, struct stress_doubts *doubts, struct error *err);

void doubts_report(const struct stress_model *model, const struct stress_doubts *doubts,
                   const char *name, const struct reporter *reporter);

#endif
