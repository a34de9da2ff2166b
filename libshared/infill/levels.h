/* An octree's pages, put together again into even layers. */
#ifndef LITHOPIPE_INFILL_LEVELS_H
#define LITHOPIPE_INFILL_LEVELS_H

#include "check/tape.h"
#include "stack/reader.h"

/* Each layer's image is 0 in the void, and else 1 more than the voxel's level. */
bool levels_rebuild(struct stack_reader *reader, struct tape *images, struct layer *first,
                    int *highest_level, struct error *err);

#endif
