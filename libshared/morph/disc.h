/*
 * Erosion and dilation by true discs: of one mask, or of several layers at once, each with its own
 * radius. False means that memory ran out.
 */
#ifndef LITHOPIPE_MORPH_DISC_H
#define LITHOPIPE_MORPH_DISC_H

#include "morph/brush.h"

/* Zero-initialise it. It only lends its memory. */
struct disc_workspace {
    struct strips strips;
    struct brush brush;
    struct bitmap bitmap;
};

/* Keeps what is further than the radius from any void centre. The result may be the mask itself. */
bool disc_erode(const struct runs *mask, const struct disc *disc, struct disc_workspace *workspace,
                struct runs *result);

/* Adds what is within the radius of a solid centre, as far as the page goes. */
bool disc_dilate(const struct runs *mask, const struct disc *disc, struct disc_workspace *workspace,
                 struct runs *result);

/* One layer of a solid, and the section that a tool of any round profile has at that height. */
struct tier {
    const struct runs *mask;
    struct disc disc;
    const struct strips
        *strips; /* of the void to erode, of the solid to dilate; NULL to build them */
};

/*
 * Erosion by a radius that varies with height: the places where every tier's disc fits in its mask.
 * There is at least one tier, and all masks are the same size.
 */
bool tiers_erode(const struct tier *tiers, int count, struct disc_workspace *workspace,
                 struct runs *result);

/* The union of the tiers' dilations. */
bool tiers_dilate(const struct tier *tiers, int count, struct disc_workspace *workspace,
                  struct runs *result);

void disc_workspace_free(struct disc_workspace *workspace);

#endif
