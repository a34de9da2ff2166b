/* A picture of a difference: three cuts through one place, with a colour for each verdict. */
#ifndef LITHOPIPE_COMPARE_CUTS_H
#define LITHOPIPE_COMPARE_CUTS_H

#include "compare/findings.h"

struct cuts;

/* The cuts go through the worst place, or the middle. Free them whatever the result. */
bool cuts_open(struct cuts **cuts, const struct mask_stack *stack,
               const struct comparison *comparison, struct error *err);

void cuts_add(struct cuts *cuts, const struct page masks[VERDICT_COUNT]);
bool cuts_to_png(struct cuts *cuts, struct bytes *png, struct error *err);

/* NULL-safe. */
void cuts_free(struct cuts *cuts);

#endif
