/* And, or, sub and xor between two stacks of any extents on one lattice. */
#ifndef LITHOPIPE_MORPH_BOOLEAN_H
#define LITHOPIPE_MORPH_BOOLEAN_H

#include "raster/combine.h"
#include "stack/reader.h"
#include "stack/writer.h"

/*
 * And and sub keep the first stack's grid, layers and bounds. Or and xor cover both. The result is
 * grey if either stack is.
 */
bool combine_stacks(struct stack_reader *first, const char *other_path, enum combination how,
                    const struct destination *destination, struct error *err);

#endif
