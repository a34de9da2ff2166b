/* From a sinogram's values to greys: what curve_nearest_grey gives, by table. */
#ifndef LITHOPIPE_FRAMES_GREYS_H
#define LITHOPIPE_FRAMES_GREYS_H

#include <stdint.h>
#include <string.h>

#include "machine/axial.h"

/* Floats that are not negative sort as their bits do, and the high bits make a bucket. */
enum {
    GREY_BUCKET_SHIFT = 13,
    GREY_BUCKETS = 1 << (31 - GREY_BUCKET_SHIFT)
};

struct grey_table {
    uint32_t ends[GREY_LEVELS]; /* the bits of the least value that gets a brighter grey */
    uint8_t darkest[GREY_BUCKETS];
};

/* A value times `share_per_value` is its share of the brightest grey's light. */
void grey_table_fill(struct grey_table *table, const double curve[GREY_LEVELS],
                     double share_per_value);

/* The value's sign is ignored. */
static inline uint8_t grey_of(const struct grey_table *table, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits &= INT32_MAX;
    int grey = table->darkest[bits >> GREY_BUCKET_SHIFT];

    /* Most buckets have one step at most, and a branch on that one would be hard to predict. */
    grey += bits >= table->ends[grey];
    while (bits >= table->ends[grey])
        grey++;
    return (uint8_t)grey;
}

/* The least value whose grey is not 0. */
float grey_least_lit(const struct grey_table *table);

#endif
