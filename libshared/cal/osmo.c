/* Object-space model optimisation, VAMToolbox's default method. */
#include "base/array.h"
#include "base/hot.h"
#include "cal/dose.h"
#include "cal/methods.h"

/* As shares of the highest dose. */
#define HIGHEST_VOID 0.7F
#define LOWEST_PART 0.8F

/*
 * The model lives in object space, but only its projection is ever used. That is linear, so the
 * projection is kept instead, and each correction is projected onto it.
 */
struct osmo {
    struct batch *batch;
    struct lanes *projected;
    struct lanes *correction;
    float scales[LANES]; /* from the projection to the frames, as the last dose had it */
};

/* Leaves the frames clipped and capped, and `peaks` the highest dose that they give. */
static void shine(struct osmo *osmo, struct lanes *peaks)
{
    struct batch *batch = osmo->batch;
    for (size_t i = 0; i < batch->layout.size; i++)
        batch->values.at[i] = osmo->projected[i];
    batch_scale_values(batch, osmo->scales, false);
    batch_shine(batch, batch->values.at, batch->used);
    struct dose_range ranges[LANES];
    dose_ranges(batch, ranges);
    for (int lane = 0; lane < LANES; lane++) {
        float peak = MAX(ranges[lane].highest_part, ranges[lane].highest_void);
        peaks->of[lane] = peak > 0 ? peak : 1;
        if (peak > 0)
            osmo->scales[lane] *= (float)CURING_LEVEL / (peak * (HIGHEST_VOID + LOWEST_PART) / 2);
    }
}

HOT_LOOP static void correct(struct osmo *osmo, bool raises_part)
{
    struct batch *batch = osmo->batch;
    struct lanes peaks;
    shine(osmo, &peaks);
    struct tile_labels labels;
    for (size_t tile = 0; tile < tiling_count(&batch->setup->light.projector.tiling); tile++) {
        if (!batch_labels(batch, tile, batch->used, &labels))
            continue;
        for (int i = 0; i < TILE_PIXELS; i++) {
            unsigned lanes = raises_part ? labels.part[i] : labels.empty[i];
            EACH_LANE(lane) {
                float dose = labels.dose[i].of[lane] / peaks.of[lane];
                float change =
                    raises_part ? MAX(LOWEST_PART - dose, 0) : MIN(HIGHEST_VOID - dose, 0);
                labels.dose[i].of[lane] = has_lane(lanes, lane) ? change : 0;
            }
        }
        batch_choose_nonzero(batch, tile);
    }
    light_collect(&batch->setup->light, &batch->layout, &batch->light, osmo->correction);
    for (size_t i = 0; i < batch->layout.size; i++) {
        EACH_LANE(lane)
            osmo->projected[i].of[lane] += osmo->correction[i].of[lane];
    }
}

bool optimise_osmo(struct batch *batch, int iterations[LANES], struct error *err)
{
    size_t size = batch->layout.size;
    if (!lanes_reserve(&batch->work, 2 * size, err))
        return false;
    struct osmo osmo = { .batch = batch,
                         .projected = batch->work.at,
                         .correction = batch->work.at + size };
    for (size_t i = 0; i < size; i++)
        osmo.projected[i] = batch->values.at[i];
    struct dose_range ranges[LANES];
    batch_shine(batch, osmo.projected, batch->used);
    dose_ranges(batch, ranges);
    for (int lane = 0; lane < LANES; lane++) {
        osmo.scales[lane] = ranges[lane].highest_part > 0 ? 1 / ranges[lane].highest_part : 0;
        iterations[lane] += batch->setup->request->iterations;
    }
    for (int iteration = 0; iteration < batch->setup->request->iterations; iteration++) {
        correct(&osmo, false);
        correct(&osmo, true);
    }
    struct lanes peaks;
    shine(&osmo, &peaks);
    return true;
}
