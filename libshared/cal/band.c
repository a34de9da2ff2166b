/* A squared hinge that wants the void below the curing dose, and the part in a band above it. */
#include "base/array.h"
#include "base/hot.h"
#include "cal/descent.h"
#include "cal/dose.h"
#include "cal/methods.h"

#define BAND_WIDTH 0.1

/* A slice is done when no voxel is further out than this. Rounding to 8 bits moves it as much. */
#define TOLERANCE 0.0005F

struct misfit {
    struct lanes loss;
    struct lanes worst;
};

/* Turns the dose into its distance beyond the limits, which is the gradient there. */
HOT_LOOP static struct misfit find_misfit(struct batch *batch, lane_set lanes)
{
    double gap = batch->setup->request->gap;
    float highest_void = (float)(CURING_LEVEL - gap / 2);
    float lowest_part = (float)(CURING_LEVEL + gap / 2);
    float highest_part = (float)(lowest_part + BAND_WIDTH);
    struct misfit misfit = { 0 };
    struct tile_labels labels;
    for (size_t tile = 0; tile < tiling_count(&batch->setup->light.projector.tiling); tile++) {
        if (!batch_labels(batch, tile, lanes, &labels))
            continue;
        struct lanes loss = { 0 };
        struct lanes worst = misfit.worst;
        for (int i = 0; i < TILE_PIXELS; i++) {
            unsigned part = labels.part[i];
            unsigned resin = part | labels.empty[i];
            EACH_LANE(lane) {
                float in_part = (float)(int)(part >> lane & 1);
                float in_resin = (float)(int)(resin >> lane & 1);
                float dose = labels.dose[i].of[lane] * in_resin;
                float low = in_part * lowest_part;
                float high = highest_void + in_part * (highest_part - highest_void);
                float raised = MAX(dose, low);
                float miss = dose - MIN(raised, high);
                labels.dose[i].of[lane] = miss;
                loss.of[lane] += miss * miss;
                float size = fabsf(miss);
                float before = worst.of[lane];
                worst.of[lane] = MAX(size, before);
            }
        }
        EACH_LANE(lane)
            misfit.loss.of[lane] += loss.of[lane];
        misfit.worst = worst;
        batch_choose_nonzero(batch, tile);
    }
    return misfit;
}

static struct misfit evaluate(struct batch *batch, lane_set lanes, const struct lanes *values,
                              struct lanes *gradient)
{
    batch_shine(batch, values, lanes);
    struct misfit misfit = find_misfit(batch, lanes);
    light_collect(&batch->setup->light, &batch->layout, &batch->light, gradient);
    return misfit;
}

/* The unfiltered projection, scaled so that the part's mean dose is the least that is wanted. */
static void start(struct batch *batch, struct lanes *first_scale)
{
    struct dose_range ranges[LANES];
    float scales[LANES];
    batch_shine(batch, batch->values.at, batch->used);
    dose_ranges(batch, ranges);
    for (int lane = 0; lane < LANES; lane++) {
        /* The part's mean dose from its own projection is near the largest curvature. */
        float curvature = ranges[lane].mean_part;
        scales[lane] =
            curvature > 0 ? (float)(CURING_LEVEL + batch->setup->request->gap / 2) / curvature : 0;
        first_scale->of[lane] = scales[lane];
    }
    batch_scale_values(batch, scales, false);
}

bool optimise_band(struct batch *batch, int iterations[LANES], struct error *err)
{
    const struct cal_setup *setup = batch->setup;
    struct descent descent;
    if (!descent_start(&descent, &batch->layout, setup->frames.columns, (float)setup->frames.full,
                       batch->values.at, &batch->work, err))
        return false;
    start(batch, &descent.scale);
    lane_set moving = batch->used;
    descent.loss = evaluate(batch, moving, descent.values, descent.gradient).loss;
    for (int iteration = 0; moving && iteration < setup->request->iterations; iteration++) {
        descent_propose(&descent);
        struct misfit misfit = evaluate(batch, moving, descent.trial, descent.trial_gradient);
        descent_judge(&descent, &misfit.loss, moving);
        for (int lane = 0; lane < LANES; lane++) {
            iterations[lane] += has_lane(moving, lane);
            bool is_taken = misfit.loss.of[lane] == descent.loss.of[lane];
            if (is_taken && misfit.worst.of[lane] <= TOLERANCE)
                moving &= (lane_set) ~(1U << lane);
        }
    }
    return true;
}
