/*
 * The order in which tools get their choice of the part. A pass is one tool on evenly spaced
 * layers. Adaptive slicing adds passes whose layers lie between those of the tool's first one.
 */
#ifndef LITHOPIPE_MLM_PASSES_H
#define LITHOPIPE_MLM_PASSES_H

#include "mlm/request.h"

struct pass {
    const struct tool *tool;
    double shift; /* of its layers, as a share of their height */
    bool removes;
    bool overprints;     /* it covers all of the part, for later passes to cut back */
    bool is_finest;      /* of the finest tool */
    bool samples_middle; /* it follows the section at its middle; others stay inside all sections */
    double thinnest;     /* it takes features from this width up to its own too; 0 for none */
    double sliver;
    double z_allowance; /* what is left this close above or below earlier work is let be */
    double attachment;

    int carved; /* layers so far */
    int written;
};

/* Zero-initialise it, and free the items. */
struct passes {
    struct pass *items;
    int count;
    size_t capacity;
};

/* Refuses a stack that is too coarse for the tools or for the surface error. */
bool passes_plan(const struct mlm_request *request, const struct tools *tools,
                 const struct layer *input, struct passes *passes, struct error *err);

static inline double pass_bottom(const struct pass *pass, int index)
{
    return (index + pass->shift) * pass->tool->height;
}

#endif
