/*
 * Shares sections among beams, by Algorithm 1 of Mao et al., "Multiscale Stereolithography Using
 * Shaped Beams". docs/shaped-beam.md says what is added to it.
 */
#ifndef LITHOPIPE_BEAM_SHARE_H
#define LITHOPIPE_BEAM_SHARE_H

#include "beam/plan.h"
#include "carve/cover.h"

/* Set the plan and the algebra's grid, and leave the rest zero. */
struct sharer {
    const struct beam_plan *plan;
    struct algebra algebra;

    /* These are the results for one thin layer. */
    struct runs masks[MOST_TOOLS];
    struct runs widened;   /* narrower than the finest beam, and given to it */
    struct runs unreached; /* given to none */
    bool is_too_wide;      /* for resin to flow under it in time */

    struct runs shaped; /* the apertures' masks together */
    struct cover cover;
};

/*
 * What the widest beam cures at once, given all that a group's sections have in common. `below` is
 * the section under the group, or NULL on the plate.
 */
void share_thick(struct sharer *sharer, const struct runs *common, const struct runs *below,
                 struct runs *thick);

void share_thin(struct sharer *sharer, const struct runs *section, const struct runs *thick);

void sharer_free(struct sharer *sharer);

#endif
