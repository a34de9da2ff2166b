/* To voxels of half the size, and back. */
#ifndef LITHOPIPE_CHECK_HALVES_H
#define LITHOPIPE_CHECK_HALVES_H

#include "check/tape.h"
#include "morph/flow.h"

/* The tape's masks with each pixel split in four, and if asked each layer in two. */
bool halves_flow(struct flow **flow, const struct tape *tape, const struct layer *first,
                 bool splits_layers, struct error *err);

/*
 * Samples a split page, which may have been enlarged since, on the grid that it came from. False
 * means that memory ran out.
 */
bool halves_sample(const struct page *split, const struct grid *grid, struct runs *mask);

#endif
