/* The report's picture: the distorted grid on the left, and the residuals on the right. */
#include <math.h>
#include <stdio.h>

#include "base/array.h"
#include "galvo/model.h"
#include "galvo/report.h"
#include "view/font.h"

#define COLOUR_GRID ((struct colour){ { 80, 86, 100 } })
#define COLOUR_BEAM ((struct colour){ { 90, 180, 255 } })
#define COLOUR_CHECK ((struct colour){ { 255, 160, 60 } })

enum {
    SIDE = 460, /* the area's longer side, in the picture's pixels */
    MARGIN = 90,
    TITLE = 50,
    LONGEST_OFFSET = 36,
    LETTER = 11,
    CURVE_PIECES = 120,
    MOST_DRAWN_LINES = 33
};

struct plot {
    struct picture *picture;
    const struct galvo_grid *grid;
    double area[2][2]; /* its low corner, and its high one */
    double scale;
    double origin[2]; /* the picture's pixel at the low corner */
    double magnification;
};

/* 1, 2 or 5 times a power of ten. Mere rounding errors are not blown up. */
static double choose_magnification(const struct plot *plot, double largest)
{
    double most = CLAMP(LONGEST_OFFSET / (largest * plot->scale), 1, 1e4);
    double power = pow(10, floor(log10(most)));
    if (most >= 5 * power)
        return 5 * power;
    return most >= 2 * power ? 2 * power : power;
}

static void locate(const struct plot *plot, const double place[2], const double offset[2],
                   double pixel[2])
{
    for (int axis = 0; axis < 2; axis++) {
        double shift = offset ? offset[axis] * plot->magnification * plot->scale : 0;
        double distance =
            (place[axis] - plot->area[0][axis]) * plot->scale + fmax(-SIDE, fmin(shift, SIDE));
        pixel[axis] = plot->origin[axis] + (axis == 0 ? distance : -distance);
    }
}

/* Straight without residuals, and with them as the beam would draw it uncalibrated. */
static void draw_line(const struct plot *plot, int axis, int line,
                      const struct residuals *residuals)
{
    int along = 1 - axis;
    int pieces = residuals ? CURVE_PIECES : 1;
    double ends[2][2] = { 0 };
    for (int i = 0; i <= pieces; i++) {
        double place[2];
        double offset[2] = { 0 };
        place[axis] = plot->grid->lines[axis][line];
        place[along] =
            plot->area[0][along] + (plot->area[1][along] - plot->area[0][along]) * i / pieces;
        if (residuals)
            residuals_distortion(residuals, place, offset);
        locate(plot, place, offset, ends[i % 2]);
        if (i > 0)
            picture_line(plot->picture, ends[0], ends[1], residuals ? 1.8 : 1,
                         residuals ? COLOUR_BEAM : COLOUR_GRID);
    }
}

static void draw_grid(const struct plot *plot, const struct residuals *residuals)
{
    for (int axis = 0; axis < 2; axis++) {
        int count = plot->grid->counts[axis];
        int drawn = MIN(count, MOST_DRAWN_LINES);
        for (int i = 0; i < drawn; i++)
            draw_line(plot, axis, i * (count - 1) / (drawn - 1), residuals);
    }
}

static void draw_axes(const struct plot *plot)
{
    draw_grid(plot, NULL);
    for (int end = 0; end < 2; end++) {
        char text[40];
        double pixel[2];
        locate(plot, plot->area[end], NULL, pixel);
        snprintf(text, sizeof text, "x %.4g", plot->area[end][0]);
        font_draw(plot->picture, text, (int)pixel[0] - font_width(text, LETTER) / 2,
                  (int)plot->origin[1] + LONGEST_OFFSET + 2 * LETTER, LETTER, COLOUR_TEXT);
        snprintf(text, sizeof text, "y %.4g", plot->area[end][1]);
        font_draw(plot->picture, text, (int)plot->origin[0] - MARGIN + LETTER,
                  (int)pixel[1] + LETTER / 2, LETTER, COLOUR_TEXT);
    }
}

static void draw_title(const struct plot *plot, int row, const char *what,
                       const struct residual_list *list, struct colour colour)
{
    char text[100];
    snprintf(text, sizeof text, "%s: up to %.3g, drawn %g times", what, list->largest,
             plot->magnification);
    if (list->count > 0)
        font_draw(plot->picture, text, (int)plot->origin[0], (3 + 2 * row) * LETTER, LETTER,
                  colour);
}

static void draw_offsets(const struct plot *plot, const struct residual_list *list,
                         struct colour colour)
{
    for (int i = 0; i < list->count; i++) {
        double from[2];
        double to[2];
        locate(plot, list->items[i].place, NULL, from);
        locate(plot, list->items[i].place, list->items[i].offset, to);
        picture_line(plot->picture, from, from, list->count > 500 ? 2 : 5, colour);
        picture_line(plot->picture, from, to, 1.6, colour);
    }
}

bool galvo_report_picture(const struct residuals *residuals, struct bytes *png, struct error *err)
{
    struct picture picture = { 0 };
    struct plot plot = { .picture = &picture, .grid = &residuals->calibration->grid };
    calibration_area(residuals->calibration, plot.area[0], plot.area[1]);
    double height = plot.area[1][1] - plot.area[0][1];
    plot.scale = SIDE / fmax(plot.area[1][0] - plot.area[0][0], height);
    plot.origin[0] = MARGIN + 0.5;
    plot.origin[1] = TITLE + LONGEST_OFFSET + 2 * LETTER + round(height * plot.scale) + 0.5;
    if (!picture_reset(&picture, 2 * (SIDE + 2 * MARGIN), (int)plot.origin[1] + MARGIN, err))
        return false;

    plot.magnification = choose_magnification(&plot, residuals->distortion.largest);
    draw_axes(&plot);
    draw_grid(&plot, residuals);
    draw_title(&plot, 0, "distortion", &residuals->distortion, COLOUR_BEAM);

    plot.origin[0] += SIDE + 2 * MARGIN;
    plot.magnification =
        choose_magnification(&plot, fmax(residuals->left_out.largest, residuals->checks.largest));
    draw_axes(&plot);
    draw_offsets(&plot, &residuals->left_out, COLOUR_BEAM);
    draw_offsets(&plot, &residuals->checks, COLOUR_CHECK);
    draw_title(&plot, 0, "left out", &residuals->left_out, COLOUR_BEAM);
    draw_title(&plot, 1, "check points", &residuals->checks, COLOUR_CHECK);

    bool ok = picture_to_png(&picture, png, err);
    picture_free(&picture);
    return ok;
}
