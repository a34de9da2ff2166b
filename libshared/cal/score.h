/* How well frames print, after rounding, over all the resin in the vial. */
#ifndef LITHOPIPE_CAL_SCORE_H
#define LITHOPIPE_CAL_SCORE_H

#include "cal/batch.h"

enum {
    DOSE_BINS_PER_UNIT = 8192,
    DOSE_BINS = 2 * DOSE_BINS_PER_UNIT /* the last takes all above */
};

/* Of one slice, or of many. Counts are in voxels. */
struct score {
    double part;
    double resin;
    double missing; /* this and the excess are at the curing dose */
    double excess;
    double overlapping; /* void with at least the lowest dose of the part */
    float lowest_part;
    float highest_void;
    float highest;
    float brightest; /* of the frames' values */
    int iterations;
};

struct dose_histogram {
    uint64_t part[DOSE_BINS];
    uint64_t empty[DOSE_BINS];
};

/* From the batch's values and dose. Each lane adds to the histogram as often as `repeats` says. */
void score_batch(const struct batch *batch, const int repeats[LANES], struct score scores[LANES],
                 struct dose_histogram *histogram);

/* Leaves `overlapping` to score_find_overlap. */
void score_add(struct score *total, const struct score *score);
void score_find_overlap(struct score *total, const struct dose_histogram *histogram);

static inline double score_error_rate(const struct score *score)
{
    return score->overlapping / score->resin;
}

/* Positive if some threshold gives exactly the part. */
static inline double score_window(const struct score *score)
{
    return score->highest > 0 ? (score->lowest_part - score->highest_void) / score->highest : 0;
}

static inline double score_speed(const struct score *score)
{
    return score->brightest > 0 ? score->lowest_part / score->brightest : 0;
}

#endif
