#include "view/ramp.h"

#include <string.h>

#include "base/array.h"

enum {
    STOPS = 5
};

struct ramp ramp_for(enum page_kind kind, const struct value_range *range)
{
    struct ramp ramp = { RAMP_COVERAGE, *range };
    if (kind == KIND_SINOGRAM)
        ramp.style = RAMP_GREY;
    if (kind == KIND_FIELD)
        ramp.style = range->low < 0 && range->high > 0 ? RAMP_DIVERGING : RAMP_SEQUENTIAL;
    return ramp;
}

struct colour ramp_colour(const struct ramp *ramp, double position)
{
    static const struct colour sequential[STOPS] = {
        { { 8, 6, 40 } },     { { 80, 30, 130 } },   { { 190, 60, 110 } },
        { { 245, 145, 60 } }, { { 252, 245, 180 } },
    };
    static const struct colour diverging[STOPS] = {
        { { 25, 65, 150 } },   { { 105, 165, 215 } }, { { 245, 245, 245 } },
        { { 235, 140, 100 } }, { { 165, 20, 35 } },
    };
    position = CLAMP(position, 0, 1);
    if (ramp->style == RAMP_COVERAGE || ramp->style == RAMP_GREY) {
        /* The root undoes a screen's gamma, so that a thin wall keeps its light when shrunk. */
        double level = ramp->style == RAMP_COVERAGE ? sqrt(position) : position;
        uint8_t grey = (uint8_t)lrint(255 * level);
        return (struct colour){ { grey, grey, grey } };
    }
    const struct colour *stops = ramp->style == RAMP_DIVERGING ? diverging : sequential;
    int stop = MIN((int)(position * (STOPS - 1)), STOPS - 2);
    return colour_mix(stops[stop], stops[stop + 1], position * (STOPS - 1) - stop);
}

static double position_of(const struct ramp *ramp, double value)
{
    const struct value_range *range = &ramp->range;
    if (ramp->style == RAMP_DIVERGING)
        return 0.5 + 0.5 * value / (value < 0 ? -range->low : range->high);
    if (range->low < range->high)
        return (value - range->low) / (range->high - range->low);
    /* At most one finite value occurs. It takes the middle, and infinities take the ends. */
    return fabs(value) < 1e50 ? 0.5 : value;
}

static struct colour colour_of_pixel(const struct ramp *ramp, const struct panel *panel, size_t i)
{
    if (ramp->style == RAMP_COVERAGE)
        return ramp_colour(ramp, panel->sums[i]);
    if (panel->shares[i] < 1e-9)
        return panel->range.has_nan ? COLOUR_NO_VALUE : COLOUR_GROUND;
    return ramp_colour(ramp, position_of(ramp, panel->sums[i] / panel->shares[i]));
}

void ramp_paint(const struct ramp *ramp, const struct panel *panel, struct picture *picture)
{
    const struct frame *frame = &panel->frame;
    for (int y = 0; y < frame->height; y++) {
        for (int x = 0; x < frame->width; x++) {
            struct colour colour = colour_of_pixel(ramp, panel, (size_t)y * frame->width + x);
            memcpy(picture_at(picture, frame->left + x, frame->top + y), colour.rgb, 3);
        }
    }
}
