/* Erosion and dilation of one mask by a true disc. False means that memory ran out. */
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

void disc_workspace_free(struct disc_workspace *workspace);

#endif
