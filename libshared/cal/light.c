#include "cal/light.h"

#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "cal/enlarge.h"

/* A row with room for the blur to spread, and to read beyond that. */
static size_t padded_row_size(const struct light_model *model)
{
    return (size_t)model->pixels.columns + 4 * (size_t)model->blur.reach;
}

bool light_prepare(struct light_space *space, const struct light_model *model, struct error *err)
{
    return projection_prepare(&space->projection, &model->projector, err)
           && lanes_reserve(&space->rows, 2 * padded_row_size(model), err)
           && lanes_reserve(&space->enlarged, model->pixels.columns, err);
}

void light_space_free(struct light_space *space)
{
    projection_free(&space->projection);
    lanes_free(&space->rows);
    lanes_free(&space->enlarged);
}

static void clear_bins(const struct projector *projector, struct light_space *space)
{
    for (size_t row = 0; row < (size_t)projector->fan_count * FAN_ANGLES; row++)
        lanes_clear(space->projection.bins.at + row * projector->row_size + space->first_bin,
                    space->end_bin - space->first_bin);
}

void light_limit(const struct light_model *model, struct light_space *space, double radius)
{
    const struct projector *projector = &model->projector;
    const struct sinogram *chords = &projector->beam.detector;
    clear_bins(projector, space);
    /* A ray that reaches a pixel is blurred once to its column, and once more on its way back. */
    double widths = 3 * model->frames.du / model->pixels.du;
    double spread = projector->reach + (2 * model->blur.reach + widths) * BENT_RAYS_PER_COLUMN;
    double axis = projector->margin - chords->u0 / chords->du;
    space->first_bin = (int)fmax(axis - radius / chords->du - spread, 0);
    space->end_bin = (int)fmin(axis + radius / chords->du + spread, projector->row_size);
}

static inline struct lanes *linked_bin(const struct light_model *model, struct light_space *space,
                                       int row, const struct light_link *link)
{
    int angles = model->projector.beam.detector.angles;
    int angle = row * model->steps_per_frame + link->step;
    angle -= angle >= angles ? angles : 0;
    return space->projection.bins.at + projector_row(&model->projector, angle) + link->bin;
}

HOT_LOOP static void shine_row(const struct light_model *model, struct light_space *space, int row,
                               struct frame_range range, const struct lanes *values)
{
    int reach = model->blur.reach;
    if (reach > 0) {
        struct lanes *sharp = space->rows.at;
        struct lanes *blurred = sharp + padded_row_size(model);
        lanes_clear(sharp, range.count + 4 * reach);
        memcpy(sharp + 2 * reach, values, range.count * sizeof *values);
        model->projector.kernels->filter(sharp + reach, range.count + 2 * reach, model->blur,
                                         blurred);
        values = blurred;
    }
    int first = range.first - reach;
    int end = MIN(range.first + range.count + reach, model->pixels.columns);
    for (int column = MAX(first, 0); column < end; column++) {
        for (size_t i = model->column_links[column]; i < model->column_links[column + 1]; i++) {
            struct lanes *bin = linked_bin(model, space, row, &model->links[i]);
            float weight = model->links[i].weight;
            EACH_LANE(lane)
                bin->of[lane] += weight * values[column - first].of[lane];
        }
    }
}

static bool is_enlarged(const struct light_model *model)
{
    return model->pixels.du < model->frames.du;
}

void light_round(const struct grey_scale *greys, struct lanes *values, size_t count)
{
    const double *curve = greys->curve;
    for (size_t i = 0; i < count; i++) {
        for (int lane = 0; lane < LANES; lane++) {
            float *value = &values[i].of[lane];
            if (*value > 0)
                *value =
                    (float)(curve[curve_nearest_grey(curve, *value / greys->full)] * greys->full);
        }
    }
}

void light_shine(const struct light_model *model, const struct frame_layout *layout,
                 const struct lanes *values, const struct grey_scale *greys,
                 struct light_space *space)
{
    clear_bins(&model->projector, space);
    for (int row = 0; row < layout->row_count; row++) {
        struct frame_range range = layout->rows[row];
        if (range.count > 0 && is_enlarged(model)) {
            struct frame_range pixels = enlarged_range(model, range);
            enlarge_row(model, range, values + range.start, space->enlarged.at);
            if (greys)
                light_round(greys, space->enlarged.at, pixels.count);
            shine_row(model, space, row, pixels, space->enlarged.at);
        } else if (range.count > 0) {
            shine_row(model, space, row, range, values + range.start);
        }
    }
    project_back(&model->projector, &space->projection);
}

void light_project(const struct light_model *model, struct light_space *space)
{
    clear_bins(&model->projector, space);
    project_forward(&model->projector, &space->projection);
}

HOT_LOOP static void collect_pixels(const struct light_model *model, struct light_space *space,
                                    int row, struct frame_range range, struct lanes *values)
{
    int reach = model->blur.reach;
    struct lanes *sharp = reach > 0 ? space->rows.at : values;
    int first = range.first - reach;
    int end = MIN(range.first + range.count + reach, model->pixels.columns);
    lanes_clear(sharp, range.count + 2 * reach);
    for (int column = MAX(first, 0); column < end; column++) {
        for (size_t i = model->column_links[column]; i < model->column_links[column + 1]; i++) {
            const struct lanes *bin = linked_bin(model, space, row, &model->links[i]);
            float weight = model->links[i].weight;
            EACH_LANE(lane)
                sharp[column - first].of[lane] += weight * bin->of[lane];
        }
    }
    if (reach > 0)
        model->projector.kernels->filter(sharp + reach, range.count, model->blur, values);
}

void light_collect_row(const struct light_model *model, struct light_space *space, int row,
                       struct frame_range range, struct lanes *values)
{
    if (range.count > 0 && is_enlarged(model)) {
        collect_pixels(model, space, row, enlarged_range(model, range), space->enlarged.at);
        enlarge_collect_row(model, range, space->enlarged.at, values);
    } else if (range.count > 0) {
        collect_pixels(model, space, row, range, values);
    }
}

void light_collect(const struct light_model *model, const struct frame_layout *layout,
                   struct light_space *space, struct lanes *values)
{
    light_project(model, space);
    for (int row = 0; row < layout->row_count; row++)
        light_collect_row(model, space, row, layout->rows[row], values + layout->rows[row].start);
}
