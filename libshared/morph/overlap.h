/* Whether a slab holds enough of its neighbours for work across layers. */
#ifndef LITHOPIPE_MORPH_OVERLAP_H
#define LITHOPIPE_MORPH_OVERLAP_H

#include "stack/reader.h"

/*
 * Refuses a slab that lacks `layers` layers of the part beyond either end of its own range, since
 * the cut would pass for a surface. The top is judged by maxpages. A whole stack always passes.
 */
bool overlap_require(const struct stack_reader *reader, int layers, struct error *err);

#endif
