/* Walks the pairs of spans, one from each of two rows of masks, that overlap. */
#ifndef LITHOPIPE_REGIONS_OVERLAP_H
#define LITHOPIPE_REGIONS_OVERLAP_H

#include "raster/runs.h"

struct overlap {
    struct row rows[2];
    int reach;                /* 1 if spans that meet at a corner count, and else 0 */
    const uint32_t *spans[2]; /* the first steps of the pair that was found */
};

static inline bool overlap_next(struct overlap *overlap)
{
    struct row *rows = overlap->rows;
    while (rows[0].begin < rows[0].end && rows[1].begin < rows[1].end) {
        const uint32_t *a = rows[0].begin;
        const uint32_t *b = rows[1].begin;
        if (a[1] < b[1])
            rows[0].begin += 2;
        else
            rows[1].begin += 2;
        if (step_column(a[0]) < step_column(b[1]) + overlap->reach
            && step_column(b[0]) < step_column(a[1]) + overlap->reach) {
            overlap->spans[0] = a;
            overlap->spans[1] = b;
            return true;
        }
    }
    return false;
}

#endif
