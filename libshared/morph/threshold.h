/* A mask of where a stack's values are above a level. */
#ifndef LITHOPIPE_MORPH_THRESHOLD_H
#define LITHOPIPE_MORPH_THRESHOLD_H

#include "stack/reader.h"
#include "stack/writer.h"

/* Values are 0 or 1 in a mask and 0 to 255 in grey. Only for a field may the level have a unit. */
bool threshold_stack(struct stack_reader *reader, struct length level,
                     const struct destination *destination, struct error *err);

/* Warns of a level on a grey stack that looks like a share of 1. */
void threshold_warn_of_share(const struct stack_reader *reader, double level,
                             const struct reporter *reporter);

#endif
