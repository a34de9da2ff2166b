/* How values are distributed, to find the level above which a given share of them lies. */
#ifndef LITHOPIPE_INFILL_SPREAD_H
#define LITHOPIPE_INFILL_SPREAD_H

enum {
    SPREAD_BINS = 2048
};

struct spread {
    float low;
    float bin_width;
    int above[SPREAD_BINS + 1]; /* how many values are in this bin or a higher one */
};

void spread_count(struct spread *spread, const float *values, int count);
float spread_level(const struct spread *spread, double share);

#endif
