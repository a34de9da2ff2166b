#include "cal/batch.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

static void mark_lane(const struct tiling *tiling, const struct runs *mask, int lane,
                      lane_set *pixels)
{
    for (int row = 0; row < mask->height; row++) {
        struct row steps = runs_row(mask, row);
        for (const uint32_t *span = steps.begin; span < steps.end; span += 2) {
            for (int column = step_column(span[0]); column < step_column(span[1]); column++)
                pixels[tiling_index(tiling, column, row)] |= (lane_set)(1U << lane);
        }
    }
}

static bool allocate(struct batch *batch, const struct cal_setup *setup, struct error *err)
{
    size_t tiles = tiling_count(&setup->light.projector.tiling);
    if (!batch->setup) {
        batch->setup = setup;
        batch->solid = array_new(tiles * TILE_PIXELS, sizeof *batch->solid);
        batch->opaque = array_new(tiles * TILE_PIXELS, sizeof *batch->opaque);
        batch->watched = array_new(tiles, sizeof *batch->watched);
        batch->layout.row_count = setup->light.frames.angles;
        batch->layout.rows = array_new(batch->layout.row_count, sizeof *batch->layout.rows);
    }
    return ((batch->solid && batch->opaque && batch->watched && batch->layout.rows)
            || FAIL_MEMORY(err))
           && light_prepare(&batch->light, &setup->light, err);
}

bool batch_load(struct batch *batch, const struct cal_setup *setup,
                const struct slice_masks *slices, int count, struct error *err)
{
    const struct projector *projector = &setup->light.projector;
    size_t pixels = tiling_count(&projector->tiling) * TILE_PIXELS;
    if (!allocate(batch, setup, err))
        return false;
    batch->used = (lane_set)((1U << count) - 1);
    memset(batch->solid, 0, pixels * sizeof *batch->solid);
    memset(batch->opaque, 0, pixels * sizeof *batch->opaque);
    for (int lane = 0; lane < count; lane++) {
        mark_lane(&projector->tiling, &slices[lane].part, lane, batch->solid);
        mark_lane(&projector->tiling, &slices[lane].insert, lane, batch->opaque);
    }
    return !setup->request->insert_path
           || shadows_cast(&batch->shadows, projector, batch->opaque, &batch->light.projection,
                           err);
}

void batch_free(struct batch *batch)
{
    light_space_free(&batch->light);
    shadows_free(&batch->shadows);
    lanes_free(&batch->values);
    lanes_free(&batch->work);
    ramp_buffer_free(&batch->ramp);
    free(batch->solid);
    free(batch->opaque);
    free(batch->watched);
    free(batch->layout.rows);
}

HOT_LOOP bool batch_labels(const struct batch *batch, size_t tile, lane_set lanes,
                           struct tile_labels *labels)
{
    lanes &= batch->watched[tile];
    if (!lanes)
        return false;
    const lane_set *solid = batch->solid + tile * TILE_PIXELS;
    const lane_set *opaque = batch->opaque + tile * TILE_PIXELS;
    labels->dose = batch->light.projection.pixels.at + tile * TILE_PIXELS;
    for (int row = 0; row < TILE_SIDE; row++) {
        unsigned in_vial = batch->setup->vial_pixels[tile].rows[row];
#pragma omp simd
        for (int column = 0; column < TILE_SIDE; column++) {
            int i = row * TILE_SIDE + column;
            unsigned resin = lanes & ~opaque[i] & -(in_vial >> column & 1);
            labels->part[i] = (lane_set)(resin & solid[i]);
            labels->empty[i] = (lane_set)(resin & ~solid[i]);
        }
    }
    return true;
}

static struct grey_scale greys_of(const struct cal_setup *setup)
{
    return (struct grey_scale){ setup->curve, (float)setup->frames.full };
}

static void choose_watched(struct batch *batch, lane_set lanes)
{
    const struct cal_setup *setup = batch->setup;
    for (size_t tile = 0; tile < tiling_count(&setup->light.projector.tiling); tile++)
        batch->light.projection.choices[tile] =
            batch->watched[tile] & lanes ? setup->vial_pixels[tile] : (struct tile_choice){ { 0 } };
}

void batch_shine(struct batch *batch, const struct lanes *values, lane_set lanes)
{
    choose_watched(batch, lanes);
    light_shine(&batch->setup->light, &batch->layout, values, NULL, &batch->light);
}

void batch_play(struct batch *batch)
{
    struct grey_scale greys = greys_of(batch->setup);
    choose_watched(batch, batch->used);
    light_shine(&batch->setup->light, &batch->layout, batch->values.at, &greys, &batch->light);
}

static inline bool is_zero(const struct lanes *value)
{
    uint64_t words[sizeof *value / sizeof(uint64_t)];
    memcpy(words, value, sizeof words);
    uint64_t bits = 0;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        bits |= words[i];
    return bits == 0;
}

HOT_LOOP void batch_choose_nonzero(struct batch *batch, size_t tile)
{
    const struct lanes *pixels = batch->light.projection.pixels.at + tile * TILE_PIXELS;
    for (int row = 0; row < TILE_SIDE; row++) {
        unsigned chosen = 0;
        for (int column = 0; column < TILE_SIDE; column++)
            chosen |= (unsigned)!is_zero(&pixels[row * TILE_SIDE + column]) << column;
        batch->light.projection.choices[tile].rows[row] = (uint16_t)chosen;
    }
}

HOT_LOOP static void draw_part(struct batch *batch)
{
    struct tile_labels labels;
    for (size_t tile = 0; tile < tiling_count(&batch->setup->light.projector.tiling); tile++) {
        batch->light.projection.choices[tile] = (struct tile_choice){ { 0 } };
        if (!batch_labels(batch, tile, batch->used, &labels))
            continue;
        for (int i = 0; i < TILE_PIXELS; i++) {
            EACH_LANE(lane)
                labels.dose[i].of[lane] = has_lane(labels.part[i], lane) ? 1 : 0;
        }
        batch_choose_nonzero(batch, tile);
    }
}

bool batch_project_part(struct batch *batch, bool is_tight, struct error *err)
{
    const struct light_model *light = &batch->setup->light;
    struct frame_layout *layout = &batch->layout;
    if (!lanes_reserve(&batch->values, light->frames.columns, err))
        return false;
    draw_part(batch);
    light_project(light, &batch->light);
    layout->size = 0;
    for (int row = 0; row < layout->row_count; row++) {
        struct frame_range range = { .count = light->frames.columns, .start = layout->size };
        if (is_tight)
            light_collect_row(light, &batch->light, row, range, batch->values.at);
        while (is_tight && range.count > 0 && is_zero(&batch->values.at[range.count - 1]))
            range.count--;
        for (; is_tight && range.count > 0 && is_zero(&batch->values.at[range.first]);
             range.first++)
            range.count--;
        layout->rows[row] = range;
        layout->size += range.count;
    }
    if (!lanes_reserve(&batch->values, layout->size, err))
        return false;
    for (int row = 0; row < layout->row_count; row++)
        light_collect_row(light, &batch->light, row, layout->rows[row],
                          batch->values.at + layout->rows[row].start);
    return true;
}

HOT_LOOP void batch_scale_values(struct batch *batch, const float scales[LANES], bool rounds)
{
    struct grey_scale greys = greys_of(batch->setup);
    float full = greys.full;
    for (size_t i = 0; i < batch->layout.size; i++) {
        float *values = batch->values.at[i].of;
        EACH_LANE(lane) {
            float value = values[lane] * scales[lane];
            value = value > 0 ? value : 0;
            values[lane] = value < full ? value : full;
        }
    }
    if (rounds)
        light_round(&greys, batch->values.at, batch->layout.size);
}
