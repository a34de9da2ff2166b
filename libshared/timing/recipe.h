/* How a stack was hatched, from its history, so that the baseline is hatched alike. */
#ifndef LITHOPIPE_TIMING_RECIPE_H
#define LITHOPIPE_TIMING_RECIPE_H

#include "hatch/hatch.h"

/* The options of the last hatch command, over hatch's defaults. The machine and tool stay NULL. */
struct hatch_request recipe_recall(const struct stack_header *header);

#endif
