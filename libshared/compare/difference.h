/* Sorts the voxels of a design and a print into right and wrong, a layer at a time. */
#ifndef LITHOPIPE_COMPARE_DIFFERENCE_H
#define LITHOPIPE_COMPARE_DIFFERENCE_H

#include "compare/pair.h"

enum verdict {
    VERDICT_SHARED,
    VERDICT_MISSING_IN_SKIN,
    VERDICT_EXCESS_IN_SKIN,
    VERDICT_MISSING,
    VERDICT_EXCESS,
    VERDICT_COUNT
};

struct tally {
    uint64_t voxels[VERDICT_COUNT];
    uint64_t core; /* the design's voxels that are deeper than the skin */
};

/* It is given a mask for each verdict, from the bottom layer up. */
struct difference_sink {
    bool (*take)(void *context, const struct page masks[VERDICT_COUNT], struct error *err);
    void *context;
};

bool difference_tally(const struct stack_pair *pair, double skin,
                      const struct difference_sink *sink, struct tally *tally, struct error *err);

#endif
