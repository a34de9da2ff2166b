/* Where a stack's pages go on the panel and above the plate. */
#ifndef LITHOPIPE_MASK_PLACEMENT_H
#define LITHOPIPE_MASK_PLACEMENT_H

#include "machine/machine.h"
#include "stack/page.h"

struct placement {
    const struct machine *machine;
    bool keeps_position;
    int left; /* the page's corner on the panel, seen from above, before any turn or mirror */
    int top;
    double bottom; /* this and dz are in the stack's unit */
    double dz;
};

/* Refuses a pitch that is not the panel's, and bounds that do not fit. */
bool placement_plan(const struct machine *machine, const struct stack_header *header,
                    const struct layer *first, bool keeps_position, struct placement *placement,
                    struct error *err);

/* The layer that a height is in, from 0 on the plate. */
long placement_layer(const struct placement *placement, double z);

/* Refuses a page with a lit pixel beyond the panel or the z travel, whatever its bounds said. */
bool placement_check(const struct placement *placement, const struct runs *page, long layer,
                     enum unit unit, struct error *err);

/* Zero-initialise it. */
struct panel_image {
    struct runs image;
    struct runs scratch;
};

/* The page as the panel wants it. False means that memory ran out. */
bool placement_apply(const struct placement *placement, const struct runs *page,
                     struct panel_image *result);

void panel_image_free(struct panel_image *result);

#endif
