/* The colours of values, and of the panels that hold them. */
#ifndef LITHOPIPE_VIEW_RAMP_H
#define LITHOPIPE_VIEW_RAMP_H

#include "view/panel.h"

#define COLOUR_NO_VALUE ((struct colour){ { 0, 140, 70 } })

enum ramp_style {
    RAMP_COVERAGE,
    RAMP_GREY,
    RAMP_SEQUENTIAL,
    RAMP_DIVERGING /* 0 is in the middle, and each side reaches its own extreme */
};

struct ramp {
    enum ramp_style style;
    struct value_range range;
};

struct ramp ramp_for(enum page_kind kind, const struct value_range *range);

/* `position` runs from 0 to 1. */
struct colour ramp_colour(const struct ramp *ramp, double position);

/* The panel's frame must lie within the picture. */
void ramp_paint(const struct ramp *ramp, const struct panel *panel, struct picture *picture);

#endif
