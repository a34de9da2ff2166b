/*
 * The pass along z, from runs: for each voxel, how many layers away the other phase is.
 *
 * Only the changes from page to page are kept. A sweep down through them leaves each pixel with
 * its next change, and notes what that replaced. The sweep up undoes those notes page by page.
 * With a limit, this is done on a window of pages at a time.
 */
#ifndef LITHOPIPE_DISTANCE_SWEEP_H
#define LITHOPIPE_DISTANCE_SWEEP_H

#include "distance/job.h"

struct gap_sweep;

/* Beyond `room` bytes, the changes go to a scratch file. Free the sweep whatever the result. */
bool gap_sweep_start(struct gap_sweep **sweep, const struct distance_job *job, double room,
                     struct error *err);

/*
 * Makes `field` the next page with page_become_field, holding the gaps of struct plane in place of
 * its values, and gives its transposed mask. Or it sets *is_end.
 */
bool gap_sweep_next(struct gap_sweep *sweep, struct page *field, struct runs *columns, bool *is_end,
                    struct error *err);

/* NULL-safe. */
void gap_sweep_free(struct gap_sweep *sweep);

/* `scratch` only lends its memory. False without memory. */
bool mask_transpose(const struct runs *mask, struct runs *transposed, struct runs *scratch);

#endif
