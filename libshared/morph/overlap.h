/* Whether a slab holds enough of its neighbours for work across layers. */
#ifndef LITHOPIPE_MORPH_OVERLAP_H
#define LITHOPIPE_MORPH_OVERLAP_H

#include "stack/reader.h"

/*
 * Refuses a slab that lacks `layers` sound layers of the part beyond either end of its own range,
 * since the cut would pass for a surface. A whole stack always passes.
 *
 * The work spoils that many layers at each cut, which is noted in the result's header.
 */
bool overlap_spend(const struct stack_reader *reader, int layers, struct stack_header *result,
                   struct error *err);

/* For a result that is made of two stacks: refuses a slab, unless the base is the same one. */
bool overlap_share(const struct stack_reader *base, const struct stack_reader *other,
                   struct stack_header *result, struct error *err);

#endif
