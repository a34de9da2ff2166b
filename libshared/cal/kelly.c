/* The loop of Kelly et al., section 2.2: project, threshold, filter the error, update, round. */
#include "base/array.h"
#include "cal/chords.h"
#include "cal/dose.h"
#include "cal/methods.h"

enum {
    MOST_GROWTH = 4,
    START_PASSES = 3 /* capping the peaks moves the best threshold, so it is found again */
};

/* The share of a voxel that is taken to survive washing (section 2.3). */
static float developed(const struct cal_request *request, float dose)
{
    float above = dose / (float)CURING_LEVEL - 1;
    float softness = (float)request->softness;
    if (request->response == RESPONSE_SIGMOID)
        return 1 / (1 + expf(MIN(-above / softness, 80)));
    if (request->response == RESPONSE_DOUBLE)
        return CLAMP(0.5F + above / (2 * softness), 0, 1);
    return above >= 0 ? 1 : 0;
}

/* Turns the dose into the developed image less the target, and adds up the size of that. */
static void find_error(struct batch *batch, double sums[LANES])
{
    const struct cal_setup *setup = batch->setup;
    struct tile_labels labels;
    for (size_t tile = 0; tile < tiling_count(&setup->light.projector.tiling); tile++) {
        if (!batch_labels(batch, tile, batch->used, &labels))
            continue;
        for (int i = 0; i < TILE_PIXELS; i++) {
            for (int lane = 0; lane < LANES; lane++) {
                float *value = &labels.dose[i].of[lane];
                bool is_part = has_lane(labels.part[i], lane);
                bool is_resin = is_part || has_lane(labels.empty[i], lane);
                *value = is_resin ? developed(setup->request, *value) - (is_part ? 1.0F : 0) : 0;
                sums[lane] += fabsf(*value);
            }
        }
        batch_choose_nonzero(batch, tile);
    }
}

static void filter_rows(struct batch *batch, lane_set lanes, struct lanes *values)
{
    for (int row = 0; row < batch->layout.row_count; row++) {
        for (int lane = 0; lane < LANES; lane++) {
            if (has_lane(lanes, lane))
                ramp_filter_apply(&batch->setup->ramp, &batch->ramp,
                                  &values[batch->layout.rows[row].start].of[lane], LANES);
        }
    }
}

/*
 * Not in the paper, which never converges without it: the error at a pixel that is black already
 * cannot be mended there, and the filter would hand it to the neighbours with the wrong sign.
 */
static void drop_blocked(const struct batch *batch, struct lanes *error)
{
    for (size_t i = 0; i < batch->layout.size; i++) {
        EACH_LANE(lane) {
            float push = error[i].of[lane];
            error[i].of[lane] = batch->values.at[i].of[lane] <= 0 && push > 0 ? 0 : push;
        }
    }
}

/* The filtered projection, made positive (section 2.1), and scaled to its best threshold. */
static void start(struct batch *batch)
{
    struct lanes *values = batch->values.at;
    filter_rows(batch, batch->used, values);
    struct lanes offset = { 0 };
    for (size_t i = 0; batch->setup->request->start == START_OFFSET && i < batch->layout.size;
         i++) {
        EACH_LANE(lane)
            offset.of[lane] = MAX(offset.of[lane], -values[i].of[lane]);
    }
    for (size_t i = 0; i < batch->layout.size; i++) {
        EACH_LANE(lane)
            values[i].of[lane] = MAX(values[i].of[lane] + offset.of[lane], 0);
    }
    float scales[LANES];
    for (int pass = 0; pass < START_PASSES; pass++) {
        batch_shine(batch, values, batch->used);
        dose_best_scales(batch, scales);
        batch_scale_values(batch, scales, pass == START_PASSES - 1);
    }
}

/* From the transpose of the light to the projection whose filtered light gives an image back. */
static float inverse_scale(const struct cal_setup *setup)
{
    double gain = chord_of_ray(&setup->optics, 0).gain;
    double du = setup->frames.du;
    return (float)(setup->light.frames.angles * setup->grid.dx * setup->grid.dy
                   / (du * du * gain * gain));
}

static void copy_lanes(const struct lanes *from, size_t count, unsigned lanes, struct lanes *to)
{
    for (size_t i = 0; i < count; i++) {
        EACH_LANE(lane)
            to[i].of[lane] = has_lane(lanes, lane) ? from[i].of[lane] : to[i].of[lane];
    }
}

static void update(struct batch *batch, lane_set wrong, const struct lanes *steps,
                   struct lanes *error)
{
    const struct cal_setup *setup = batch->setup;
    float ones[LANES];
    for (int lane = 0; lane < LANES; lane++)
        ones[lane] = 1;
    light_collect(&setup->light, &batch->layout, &batch->light, error);
    drop_blocked(batch, error);
    filter_rows(batch, wrong, error);
    drop_blocked(batch, error);
    for (size_t i = 0; i < batch->layout.size; i++) {
        EACH_LANE(lane)
            batch->values.at[i].of[lane] -= steps->of[lane] * error[i].of[lane];
    }
    batch_scale_values(batch, ones, true);
}

/*
 * The paper's loop can overshoot and never recover. So each slice keeps its best frames, and goes
 * back to them with half the step when its error has grown far beyond theirs.
 */
bool optimise_kelly(struct batch *batch, int iterations[LANES], struct error *err)
{
    size_t size = batch->layout.size;
    if (!lanes_reserve(&batch->work, 2 * size, err)
        || !ramp_buffer_prepare(&batch->ramp, &batch->setup->ramp, err))
        return false;
    struct lanes *best = batch->work.at + size;
    double least_errors[LANES];
    struct lanes steps;
    for (int lane = 0; lane < LANES; lane++)
        steps.of[lane] = (float)batch->setup->request->step * inverse_scale(batch->setup);
    start(batch);
    for (int iteration = 0;; iteration++) {
        double errors[LANES] = { 0 };
        unsigned wrong = 0;
        unsigned better = 0;
        unsigned astray = 0;
        batch_play(batch);
        find_error(batch, errors);
        for (int lane = 0; lane < LANES; lane++) {
            wrong |= (unsigned)(errors[lane] > 0) << lane;
            if (iteration == 0 || errors[lane] < least_errors[lane]) {
                better |= 1U << lane;
                least_errors[lane] = errors[lane];
                iterations[lane] = iteration;
            } else if (errors[lane] > MOST_GROWTH * least_errors[lane]) {
                astray |= 1U << lane;
                steps.of[lane] /= 2;
            }
        }
        copy_lanes(batch->values.at, size, better, best);
        if (!wrong || iteration == batch->setup->request->iterations)
            break;
        update(batch, (lane_set)wrong, &steps, batch->work.at);
        copy_lanes(best, size, astray, batch->values.at);
    }
    copy_lanes(best, size, UINT16_MAX, batch->values.at);
    return true;
}
