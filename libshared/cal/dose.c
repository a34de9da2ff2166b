#include "cal/dose.h"

#include <float.h>

#include "base/array.h"
#include "base/hot.h"

enum {
    CANDIDATES = 512
};

static size_t tile_count(const struct batch *batch)
{
    return tiling_count(&batch->setup->light.projector.tiling);
}

HOT_LOOP void dose_ranges(const struct batch *batch, struct dose_range ranges[LANES])
{
    struct lanes lowest_part;
    struct lanes highest_part = { 0 };
    struct lanes highest_void = { 0 };
    double sums[LANES] = { 0 };
    int counts[LANES] = { 0 };
    EACH_LANE(lane)
        lowest_part.of[lane] = FLT_MAX;
    struct tile_labels labels;
    for (size_t tile = 0; tile < tile_count(batch); tile++) {
        if (!batch_labels(batch, tile, batch->used, &labels))
            continue;
        struct lanes sum = { 0 };
        for (int i = 0; i < TILE_PIXELS; i++) {
            unsigned part = labels.part[i];
            unsigned empty = labels.empty[i];
            EACH_LANE(lane) {
                float dose = labels.dose[i].of[lane];
                float if_part = has_lane(part, lane) ? dose : 0;
                float if_low = has_lane(part, lane) ? dose : FLT_MAX;
                float if_void = has_lane(empty, lane) ? dose : 0;
                lowest_part.of[lane] = MIN(lowest_part.of[lane], if_low);
                highest_part.of[lane] = MAX(highest_part.of[lane], if_part);
                highest_void.of[lane] = MAX(highest_void.of[lane], if_void);
                sum.of[lane] += if_part;
                counts[lane] += (int)(part >> lane & 1);
            }
        }
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += sum.of[lane];
    }
    for (int lane = 0; lane < LANES; lane++)
        ranges[lane] = (struct dose_range){ .lowest_part = counts[lane] ? lowest_part.of[lane] : 0,
                                            .mean_part = (float)(sums[lane] / MAX(counts[lane], 1)),
                                            .highest_part = highest_part.of[lane],
                                            .highest_void = highest_void.of[lane] };
}

/* Only the doses that part and void share can be wrong. */
static float least_wrong_threshold(const struct batch *batch, int lane, struct dose_range range)
{
    int gains[CANDIDATES] = { 0 }; /* from raising the threshold past each candidate */
    float low = range.lowest_part;
    float width = (range.highest_void - low) / (CANDIDATES - 1) + FLT_MIN;
    struct tile_labels labels;
    for (size_t tile = 0; tile < tile_count(batch); tile++) {
        if (!batch_labels(batch, tile, (lane_set)(1U << lane), &labels))
            continue;
        for (int i = 0; i < TILE_PIXELS; i++) {
            float dose = labels.dose[i].of[lane];
            if (dose >= low && dose <= range.highest_void)
                gains[MIN((int)((dose - low) / width), CANDIDATES - 1)] +=
                    (labels.empty[i] != 0) - (labels.part[i] != 0);
        }
    }
    int best = 0;
    long gain = 0;
    long best_gain = 0;
    for (int i = 0; i < CANDIDATES; i++) {
        gain += gains[i];
        best = gain > best_gain ? i + 1 : best;
        best_gain = MAX(best_gain, gain);
    }
    return low + (float)best * width;
}

void dose_best_scales(const struct batch *batch, float scales[LANES])
{
    struct dose_range ranges[LANES];
    dose_ranges(batch, ranges);
    for (int lane = 0; lane < LANES; lane++) {
        struct dose_range range = ranges[lane];
        float threshold = range.lowest_part >= range.highest_void
                              ? (range.lowest_part + range.highest_void) / 2
                              : least_wrong_threshold(batch, lane, range);
        scales[lane] = threshold > 1e-20F ? (float)CURING_LEVEL / threshold : 1;
    }
}
