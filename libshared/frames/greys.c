#include "frames/greys.h"

#include "base/array.h"

#define INFINITY_BITS 0x7f800000U

static uint32_t find_end(const double curve[GREY_LEVELS], double share_per_value, int grey)
{
    uint32_t low = 0;
    uint32_t high = INFINITY_BITS;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        float value;
        memcpy(&value, &middle, sizeof value);
        if (curve_nearest_grey(curve, value * share_per_value) > grey)
            high = middle;
        else
            low = middle + 1;
    }
    return low == INFINITY_BITS ? UINT32_MAX : low;
}

void grey_table_fill(struct grey_table *table, const double curve[GREY_LEVELS],
                     double share_per_value)
{
    for (int grey = 0; grey < GREY_LEVELS; grey++)
        table->ends[grey] = find_end(curve, share_per_value, grey);
    int grey = 0;
    for (uint32_t bucket = 0; bucket < GREY_BUCKETS; bucket++) {
        while (bucket << GREY_BUCKET_SHIFT >= table->ends[grey])
            grey++;
        table->darkest[bucket] = (uint8_t)grey;
    }
}

float grey_least_lit(const struct grey_table *table)
{
    uint32_t bits = MIN(table->ends[0], INFINITY_BITS);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
