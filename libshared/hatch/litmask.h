/* The projector's share of a hybrid layer, and what that leaves of the laser's lines. */
#ifndef LITHOPIPE_HATCH_LITMASK_H
#define LITHOPIPE_HATCH_LITMASK_H

#include "hatch/polylines.h"
#include "morph/disc.h"
#include "stack/page.h"

/* Zero-initialise it. It keeps its memory from one page to the next. */
struct lit_mask {
    struct runs mask; /* of the lit pixels */
    struct grid grid;
    double deepest_dark; /* all that is deeper in the solid is lit; in the page's unit */

    struct runs core;
    struct disc_workspace workspace;
    uint32_t *rows; /* two of them */
    size_t row_capacity;
};

/* The least grid that covers another, with its corner at whole multiples of the pitch. */
bool lit_mask_grid(const struct grid *covered, const double pitch[2], struct grid *grid,
                   struct error *err);

/*
 * Lights the pixels of the grid that lie wholly in the page's solid, and `inset` away from its
 * outline, to within half of the page's pixel. False means that memory ran out.
 */
bool lit_mask_make(struct lit_mask *lit, const struct page *page, const struct grid *grid,
                   double inset);

/* Lengths are in the lines' frame. */
struct trim {
    const struct grid *frame; /* of the page that the lines were planned on */
    double reach;             /* a line is kept where a dark pixel comes this near */
    double shortest_skip;     /* which is worth a jump */
};

/* Replaces `result` with the lines, less the stretches that the mask makes needless. */
void lit_mask_trim(const struct lit_mask *lit, const struct trim *trim,
                   const struct polylines *lines, struct polylines *result);

void lit_mask_free(struct lit_mask *lit);

#endif
