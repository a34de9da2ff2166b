#include "cal/score.h"

#include "base/array.h"
#include "base/hot.h"
#include "cal/dose.h"

static inline int bin_of(float dose)
{
    return (int)MIN(dose * DOSE_BINS_PER_UNIT, DOSE_BINS - 1);
}

static inline void count_tile(const struct tile_labels *labels, const struct lanes *lowest_part,
                              struct score scores[LANES])
{
    int part[LANES] = { 0 };
    int empty[LANES] = { 0 };
    int missing[LANES] = { 0 };
    int excess[LANES] = { 0 };
    int overlapping[LANES] = { 0 };
    for (int i = 0; i < TILE_PIXELS; i++) {
        EACH_LANE(lane) {
            float dose = labels->dose[i].of[lane];
            int is_part = labels->part[i] >> lane & 1;
            int is_void = labels->empty[i] >> lane & 1;
            part[lane] += is_part;
            empty[lane] += is_void;
            missing[lane] += is_part & (dose < (float)CURING_LEVEL);
            excess[lane] += is_void & (dose >= (float)CURING_LEVEL);
            overlapping[lane] += is_void & (dose >= lowest_part->of[lane]);
        }
    }
    for (int lane = 0; lane < LANES; lane++) {
        scores[lane].part += part[lane];
        scores[lane].resin += part[lane] + empty[lane];
        scores[lane].missing += missing[lane];
        scores[lane].excess += excess[lane];
        scores[lane].overlapping += overlapping[lane];
    }
}

static inline void tally_tile(const struct tile_labels *labels, const int repeats[LANES],
                              struct dose_histogram *histogram)
{
    for (int i = 0; i < TILE_PIXELS; i++) {
        for (unsigned left = labels->part[i] | labels->empty[i]; left; left &= left - 1) {
            int lane = __builtin_ctz(left);
            uint64_t *counts = has_lane(labels->part[i], lane) ? histogram->part : histogram->empty;
            counts[bin_of(labels->dose[i].of[lane])] += repeats[lane];
        }
    }
}

HOT_LOOP void score_batch(const struct batch *batch, const int repeats[LANES],
                          struct score scores[LANES], struct dose_histogram *histogram)
{
    struct dose_range ranges[LANES];
    struct lanes lowest_part;
    struct lanes brightest = { 0 };
    dose_ranges(batch, ranges);
    for (size_t i = 0; i < batch->layout.size; i++) {
        EACH_LANE(lane)
            brightest.of[lane] = MAX(brightest.of[lane], batch->values.at[i].of[lane]);
    }
    for (int lane = 0; lane < LANES; lane++) {
        struct dose_range range = ranges[lane];
        lowest_part.of[lane] = range.lowest_part;
        scores[lane] = (struct score){ .lowest_part = range.lowest_part,
                                       .highest_void = range.highest_void,
                                       .highest = MAX(range.highest_part, range.highest_void),
                                       .brightest = brightest.of[lane] };
    }
    struct tile_labels labels;
    for (size_t tile = 0; tile < tiling_count(&batch->setup->light.projector.tiling); tile++) {
        if (!batch_labels(batch, tile, batch->used, &labels))
            continue;
        count_tile(&labels, &lowest_part, scores);
        tally_tile(&labels, repeats, histogram);
    }
}

void score_add(struct score *total, const struct score *score)
{
    if (score->part > 0)
        total->lowest_part =
            total->part > 0 ? MIN(total->lowest_part, score->lowest_part) : score->lowest_part;
    total->part += score->part;
    total->resin += score->resin;
    total->missing += score->missing;
    total->excess += score->excess;
    total->highest_void = MAX(total->highest_void, score->highest_void);
    total->highest = MAX(total->highest, score->highest);
    total->brightest = MAX(total->brightest, score->brightest);
    total->iterations = MAX(total->iterations, score->iterations);
}

void score_find_overlap(struct score *total, const struct dose_histogram *histogram)
{
    total->overlapping = 0;
    if (total->part == 0 || total->lowest_part > total->highest_void)
        return;
    for (int bin = bin_of(total->lowest_part); bin < DOSE_BINS; bin++)
        total->overlapping += (double)histogram->empty[bin];
}
