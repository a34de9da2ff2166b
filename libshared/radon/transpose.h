/* Between the rows of a group's pages and lanes. */
#ifndef LITHOPIPE_RADON_TRANSPOSE_H
#define LITHOPIPE_RADON_TRANSPOSE_H

#include "radon/lanes.h"

/* The values of each lane's page, or NULL for a lane that has none. */
struct lane_sheets {
    float *of[LANES];
};

/* Sets `count` lanes from the values at `first` and after. A lane with no page gets zeros. */
void lanes_from_sheets(const struct lane_sheets *sheets, size_t first, int count, struct lanes *to);

void lanes_to_sheets(const struct lanes *from, int count, const struct lane_sheets *sheets,
                     size_t first);

#endif
