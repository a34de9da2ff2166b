/* Removes the islands and loose pieces of a survey, and fills its cavities and cups. */
#ifndef LITHOPIPE_CHECK_MEND_H
#define LITHOPIPE_CHECK_MEND_H

#include "check/survey.h"

/* Zero-initialise it, and free its tape. */
struct mended {
    struct tape solid;
    uint64_t before; /* voxels */
    uint64_t removed;
    uint64_t filled;
};

bool mend_masks(struct survey *survey, struct mended *mended, struct error *err);

#endif
