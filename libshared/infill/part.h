/* The part, and its core that the lattice replaces, put aside for the passes over them. */
#ifndef LITHOPIPE_INFILL_PART_H
#define LITHOPIPE_INFILL_PART_H

#include "check/tape.h"
#include "infill/request.h"
#include "stack/reader.h"

/* Zero-initialise it, and free it whatever the result. */
struct infill_part {
    struct layer first; /* of kind mask */
    struct tape solid;
    struct tape core;
    struct tape levels; /* of an octree: 1 more than each voxel's level */
    int highest_level;
    uint64_t solid_voxels;
    uint64_t core_voxels;
};

bool infill_part_read(struct infill_part *part, struct stack_reader *reader,
                      const struct infill_request *request, struct error *err);
void infill_part_free(struct infill_part *part);

#endif
