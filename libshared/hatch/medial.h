/* Lines along the middle of what is too narrow for an offset: the medial axis, pruned. */
#ifndef LITHOPIPE_HATCH_MEDIAL_H
#define LITHOPIPE_HATCH_MEDIAL_H

#include "hatch/offset.h"

struct medial_job {
    struct edges *outline;
    struct remains *remains; /* two, both reserved */
    double width;
    struct polylines *result; /* added to, in fragments that polylines_chain joins */
};

/* How far apart the ends of two fragments of one line can be. */
double medial_seam(double width);

/*
 * The outermost contour, which turns into a centre line where the solid is about one width wide or
 * less, and a dot for each island too small for either. The contour itself can be left out.
 * `is_served` has room for each of the outline's loops.
 */
void medial_first_contour(const struct medial_job *job, bool keeps_contour, bool *is_served);

/*
 * Where a wall wavers about the limit for one line, crumbs of contour are left beside that line.
 * This drops them, once the fragments are joined. False means that memory ran out.
 */
bool medial_drop_crumbs(struct polylines *lines, double width, struct edges *scratch);

/*
 * Lines for what lies deeper than `covered`, is not as deep as the next contour at `depth`, and is
 * not within `reach` of it either. The job's result holds that contour. `cover` is scratch.
 * False means that memory ran out.
 */
bool medial_fill_gaps(const struct medial_job *job, double covered, double depth,
                      struct edges *cover, double reach);

#endif
