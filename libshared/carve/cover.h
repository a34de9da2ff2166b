/* What a round tool can print of a section, and how it covers what coarser tools have left. */
#ifndef LITHOPIPE_CARVE_COVER_H
#define LITHOPIPE_CARVE_COVER_H

#include "morph/algebra.h"

/* A tool's radius for erosion: an outline lies half a pixel nearer than the first void centre. */
double radius_on_grid(const struct algebra *algebra, double radius);

/* A pillar as wide as the tool must pass for that, however it lies among the pixels. */
double radius_lenient(const struct algebra *algebra, double radius);

/* All of the mask that a disc can sweep without leaving it. */
void mask_open(struct algebra *algebra, struct runs *result, const struct runs *mask,
               double radius);

/* Keeps the connected regions that share a pixel with the seeds. */
void mask_keep_touching(struct algebra *algebra, struct runs *result, const struct runs *seeds);

/* One tool in one layer. Zero-initialise it. */
struct cover {
    struct runs centres; /* where the whole tool fits */
    struct runs allowed; /* all that it can cure from there */
    struct runs covered; /* by coarser tools */
    struct runs needed;
    struct runs mask; /* the result */
    struct runs a;    /* these two are scratch */
    struct runs b;
};

/*
 * Takes slivers out of the need. A sliver is close to the surface and, unless `anywhere`, to what
 * is covered too, so neither a thin ledge nor a crack inside the part is one.
 */
void cover_drop_slivers(struct cover *cover, struct algebra *algebra, double sliver, bool anywhere);

/* Adds the whole tool, inside the part, wherever it would come within a gap of the target. */
void cover_add_near(struct cover *cover, struct algebra *algebra, double radius,
                    const struct runs *target, double gap);

/*
 * Sets the mask to the need, which is used up, and its attachment. Where those are narrower than
 * the tool, the tool reaches into the bulk.
 */
void cover_needed(struct cover *cover, struct algebra *algebra, double radius, double attachment);

void cover_free(struct cover *cover);

#endif
