/* All the paths of one tool for one page. */
#ifndef LITHOPIPE_HATCH_PLANNER_H
#define LITHOPIPE_HATCH_PLANNER_H

#include "hatch/fill.h"
#include "hatch/litmask.h"
#include "hatch/order.h"
#include "hatch/outline.h"

enum fill_pattern {
    FILL_LINES,
    FILL_CONCENTRIC,
    FILL_MASK, /* a projector's pixels, and concentric lines in what those leave */
    FILL_NONE
};

/* In the order of enum fill_pattern, with NULL after them. */
extern const char *const fill_pattern_names[];

/* Lengths are in the page's unit. */
struct hatch_style {
    const char *tool;
    double width;
    double spacing;
    double tolerance;
    double angle; /* degrees from x towards y */
    int contours;
    enum fill_pattern fill;

    /* For FILL_MASK. */
    struct grid projector;
    double mask_inset;   /* from the outline */
    double mask_overlap; /* how far the lines cure into the mask */
};

/* Zero-initialise it. It only lends its memory. */
struct planner {
    struct tracer tracer;
    struct edges outline;
    struct edges contour;
    struct remains remains[2];
    struct filler filler;
    struct end_grid ends;
    struct lit_mask lit;
    struct polylines scratch;
    struct polylines by_role[2]; /* contour and fill */
    bool *is_served;
    size_t served_capacity;
};

/*
 * Adds to `paths` the contours, and then the fill, of a page that has runs. FILL_MASK leaves its
 * mask in planner->lit.
 */
bool planner_hatch(struct planner *planner, const struct page *page,
                   const struct hatch_style *style, struct paths *paths, struct error *err);

void planner_free(struct planner *planner);

#endif
