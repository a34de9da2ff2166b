#include "view/figure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "view/font.h"

#define COLOUR_BAR ((struct colour){ { 255, 255, 255 } })

enum {
    LABEL_SIZE = 160,
    SMALLEST_TEXT = 6,
    /* In text heights. */
    HEAD_ROOM = 3,
    FOOT_ROOM = 5
};

bool figure_init(struct figure *figure, int width, int height, enum unit unit, struct error *err)
{
    int text = MAX(MIN(width, height) / 62, 8);
    figure->unit = unit;
    figure->text_height = text;
    figure->body = (struct frame){ 2 * text, HEAD_ROOM * text, width - 4 * text,
                                   height - (HEAD_ROOM + FOOT_ROOM) * text };
    return picture_reset(&figure->picture, width, height, err);
}

const char *figure_unit(const struct figure *figure)
{
    return figure->unit == UNIT_MICRON ? "\u00b5m" : "mm";
}

int figure_caption_height(const struct figure *figure)
{
    return 5 * figure->text_height / 2;
}

/* What does not fit even at the smallest size loses its end, from a comma on. */
static void draw_fitted(struct figure *figure, char *text, int left, int baseline, int room)
{
    int height = figure->text_height;
    while (height > SMALLEST_TEXT && font_width(text, height) > room)
        height--;
    for (char *at = text + strlen(text); at > text && font_width(text, height) > room; at--) {
        if (*at == ',')
            *at = '\0';
    }
    font_draw(&figure->picture, text, left, baseline, height, COLOUR_TEXT);
}

void figure_title(struct figure *figure, const char *format, ...)
{
    char text[LABEL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    draw_fitted(figure, text, figure->body.left, 2 * figure->text_height, figure->body.width);
}

void figure_caption(struct figure *figure, struct frame frame, int room, const char *format, ...)
{
    char text[LABEL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    draw_fitted(figure, text, frame.left, frame.top - figure->text_height, room);
}

/* The greatest of 1, 2 and 5 times a power of ten that is not above the limit. */
static double round_length(double limit)
{
    double power = pow(10, floor(log10(limit)));
    if (5 * power <= limit)
        return 5 * power;
    return 2 * power <= limit ? 2 * power : power;
}

void figure_scale_bar(struct figure *figure, double scale)
{
    int text = figure->text_height;
    double length = round_length(figure->picture.width / (4 * scale));
    struct frame bar = { figure->body.left, figure->picture.height - 2 * text,
                         (int)lrint(length * scale), text / 2 };
    picture_fill(&figure->picture, bar, COLOUR_BAR);
    figure_caption(figure, bar, figure->body.width / 3, "%g %s", length, figure_unit(figure));
}

/* The label is to the right of x for an alignment of 0, and to its left for 1. */
static void label_value(struct figure *figure, double value, int x, int baseline, double alignment,
                        int height)
{
    char text[LABEL_SIZE];
    snprintf(text, sizeof text, "%.*g", fabs(value) < 1000 || fabs(value) >= 1e5 ? 4 : 5, value);
    int left = x - (int)(alignment * font_width(text, height));
    font_draw(&figure->picture, text, left, baseline, height, COLOUR_TEXT);
}

void figure_legend(struct figure *figure, const struct ramp *ramp)
{
    if (ramp->style == RAMP_COVERAGE)
        return;
    int text = figure->text_height;
    int right = figure->body.left + figure->body.width;
    int width = figure->body.width * 2 / 5;
    int left = right - width;
    int top = figure->picture.height - 2 * text;
    int baseline = top - text;
    if (ramp->range.has_nan) {
        struct frame swatch = { left - 4 * text, top, 2 * text, text };
        picture_fill(&figure->picture, swatch, COLOUR_NO_VALUE);
        figure_caption(figure, swatch, 3 * text, "NaN");
    }
    if (ramp->range.low > ramp->range.high)
        return;
    for (int x = 0; x < width; x++) {
        double position = ramp->range.low < ramp->range.high ? x / (width - 1.0) : 0.5;
        picture_fill(&figure->picture, (struct frame){ left + x, top, 1, text },
                     ramp_colour(ramp, position));
    }
    int height = CLAMP(width / 18, SMALLEST_TEXT, text);
    label_value(figure, ramp->range.low, left, baseline, 0, height);
    label_value(figure, ramp->range.high, right, baseline, 1, height);
    if (ramp->style == RAMP_DIVERGING)
        label_value(figure, 0, left + width / 2, baseline, 0.5, height);
}

void figure_axes(struct figure *figure, const struct camera *camera)
{
    static const char *const names[3] = { "x", "y", "z" };
    static const struct colour colours[3] = { { { 240, 110, 130 } },
                                              { { 110, 210, 120 } },
                                              { { 110, 160, 255 } } };
    int text = figure->text_height;
    const double origin[2] = { figure->picture.width - 4.5 * text,
                               figure->picture.height - 4.0 * text };
    for (int axis = 0; axis < 3; axis++) {
        double across = camera->axes[0][axis] * text;
        double down = -camera->axes[1][axis] * text;
        double seen = hypot(across, down) / text;
        if (seen < 0.1)
            continue;
        const double tip[2] = { origin[0] + 2.2 * across, origin[1] + 2.2 * down };
        picture_line(&figure->picture, origin, tip, text / 7.0, colours[axis]);
        font_draw(&figure->picture, names[axis], (int)(tip[0] + 0.9 * across / seen - 0.3 * text),
                  (int)(tip[1] + 0.9 * down / seen + 0.35 * text), text, colours[axis]);
    }
}
