#include "cal/enlarge.h"

#include "base/array.h"
#include "base/hot.h"

/* Where u is among the columns, in whole numbers at their middles. */
static double place_of(const struct sinogram *columns, double u)
{
    return (u - columns->u0) / columns->du - 0.5;
}

struct frame_range enlarged_range(const struct light_model *model, struct frame_range columns)
{
    const struct sinogram *pixels = &model->pixels;
    double low = place_of(pixels, sinogram_u(&model->frames, columns.first - 1));
    double high = place_of(pixels, sinogram_u(&model->frames, columns.first + columns.count));
    int first = (int)CLAMP(ceil(low), 0, pixels->columns);
    int end = (int)CLAMP(ceil(high), first, pixels->columns);
    return (struct frame_range){ .first = first, .count = end - first };
}

/* The two columns that a pixel lies between, from the range's first. One outside it weighs 0. */
struct blend {
    int columns[2];
    float weights[2];
};

static inline struct blend blend_of(const struct light_model *model, struct frame_range columns,
                                    int pixel)
{
    double place = place_of(&model->frames, sinogram_u(&model->pixels, pixel)) - columns.first;
    struct blend blend;
    for (int side = 0; side < 2; side++) {
        int column = (int)floor(place) + side;
        blend.columns[side] = CLAMP(column, 0, columns.count - 1);
        blend.weights[side] = blend.columns[side] == column ? (float)(1 - fabs(place - column)) : 0;
    }
    return blend;
}

HOT_LOOP void enlarge_row(const struct light_model *model, struct frame_range columns,
                          const struct lanes *values, struct lanes *pixels)
{
    struct frame_range range = enlarged_range(model, columns);
    for (int i = 0; i < range.count; i++) {
        struct blend blend = blend_of(model, columns, range.first + i);
        EACH_LANE(lane)
            pixels[i].of[lane] = blend.weights[0] * values[blend.columns[0]].of[lane]
                                 + blend.weights[1] * values[blend.columns[1]].of[lane];
    }
}

HOT_LOOP void enlarge_collect_row(const struct light_model *model, struct frame_range columns,
                                  const struct lanes *pixels, struct lanes *values)
{
    struct frame_range range = enlarged_range(model, columns);
    lanes_clear(values, columns.count);
    for (int i = 0; i < range.count; i++) {
        struct blend blend = blend_of(model, columns, range.first + i);
        for (int side = 0; side < 2; side++) {
            EACH_LANE(lane)
                values[blend.columns[side]].of[lane] += blend.weights[side] * pixels[i].of[lane];
        }
    }
}
