#include "carve/aperture.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "carve/cover.h"
#include "raster/arrange.h"

/* A spot may be this share of a pixel from where the masks have it. */
#define MOST_DRIFT 0.05

/* In spot widths: how far a copy runs on into the next. One of the two may have no room to. */
#define JOINT 0.75

static double pixel_along(const struct grid *grid, int axis)
{
    return axis == 0 ? grid->dx : grid->dy;
}

static int pitch_in_pixels(const struct aperture *aperture, const struct grid *grid, int axis)
{
    double pixels = round(aperture->pitch / pixel_along(grid, axis));
    return aperture->spots[axis] > 1 ? (int)CLAMP(pixels, 1, GRID_LONGEST_SIDE) : 1;
}

bool aperture_check_pitch(const struct aperture *aperture, const struct grid *grid,
                          struct error *err)
{
    for (int axis = 0; axis < 2; axis++) {
        double pixels = aperture->pitch / pixel_along(grid, axis);
        double drift = fabs(pixels - fmax(round(pixels), 1)) * (aperture->spots[axis] - 1);
        if (drift > MOST_DRIFT)
            return FAIL(err,
                        "the aperture's pitch of %g is %.4g pixels, not a whole number; slice with "
                        "--pixel %.9g",
                        aperture->pitch, pixels, aperture->pitch / ceil(pixels));
    }
    return true;
}

/* Combines the mask's copies at each spot, or with direction -1 at each spot turned about. */
static void combine_copies(const struct runs *mask, const struct aperture *aperture, int direction,
                           void (*combine)(struct algebra *, struct runs *, const struct runs *),
                           struct algebra *algebra, struct runs *result)
{
    struct runs line = { 0 };
    struct runs moved = { 0 };
    mask_copy(algebra, result, mask);
    for (int axis = 0; axis < 2; axis++) {
        int step = direction * pitch_in_pixels(aperture, &algebra->grid, axis);
        mask_copy(algebra, &line, result);
        for (int i = 1; i < aperture->spots[axis] && !mask_is_empty(algebra, result); i++) {
            struct arrangement place = { .width = mask->width,
                                         .height = mask->height,
                                         .left = axis == 0 ? i * step : 0,
                                         .top = axis == 1 ? i * step : 0 };
            algebra->has_failed = !runs_arrange(&line, &place, &moved);
            combine(algebra, result, &moved);
        }
    }
    runs_free(&line);
    runs_free(&moved);
}

void aperture_fits(const struct runs *mask, const struct aperture *aperture,
                   struct algebra *algebra, struct runs *result)
{
    combine_copies(mask, aperture, -1, mask_and, algebra, result);
}

void aperture_copies(const struct runs *first, const struct aperture *aperture,
                     struct algebra *algebra, struct runs *result)
{
    combine_copies(first, aperture, 1, mask_or, algebra, result);
}

struct tiling {
    int spots;  /* in a row */
    int pitch;  /* along it, in pixels */
    int rows;   /* that a pattern keeps others out of */
    int width;  /* of the page */
    int *frees; /* for rows one pitch apart: the row from which each column is free again */
};

static bool take_place(const struct tiling *tiling, int x, int y)
{
    int end = MIN(x + tiling->spots * tiling->pitch, tiling->width);
    for (int column = x; column < end; column += tiling->pitch) {
        if (tiling->frees[column] > y)
            return false;
    }
    for (int column = x; column < end; column += tiling->pitch)
        tiling->frees[column] = y + tiling->rows;
    return true;
}

static uint32_t *tile_row(const struct tiling *tiling, struct row row, int y, uint32_t *out)
{
    for (const uint32_t *span = row.begin; span < row.end; span += 2) {
        bool is_taking = false;
        for (int x = step_column(span[0]); x <= step_column(span[1]); x++) {
            bool takes = x < step_column(span[1]) && take_place(tiling, x, y);
            if (takes != is_taking)
                *out++ = step_at(x, takes ? SOLID : 0);
            is_taking = takes;
        }
    }
    return out;
}

void aperture_tile(const struct runs *places, const struct aperture *aperture,
                   struct algebra *algebra, struct runs *result)
{
    if (mask_is_empty(algebra, places)) {
        mask_clear(algebra, result);
        return;
    }
    int row_pitch = pitch_in_pixels(aperture, &algebra->grid, 1);
    size_t width = (size_t)places->width;
    int *frees = array_new((size_t)MIN(row_pitch, places->height) * width, sizeof *frees);
    struct tiling tiling = {
        .spots = aperture->spots[0],
        .pitch = pitch_in_pixels(aperture, &algebra->grid, 0),
        .rows = aperture->spots[1] * row_pitch,
        .width = places->width,
    };
    bool ok = frees && runs_reset(result, places->width, places->height);
    for (int y = 0; ok && y < places->height; y++) {
        uint32_t *out = runs_begin_row(result, width + 1);
        tiling.frees = frees + (size_t)(y % row_pitch) * width;
        ok = out != NULL;
        if (ok)
            runs_end_row(result, tile_row(&tiling, runs_row(places, y), y, out));
    }
    algebra->has_failed = !ok;
    free(frees);
}

bool aperture_first_spots(const struct runs *mask, const struct aperture *aperture,
                          double spot_width, struct algebra *algebra, struct runs *result)
{
    struct runs places = { 0 };
    struct runs cured = { 0 };
    struct runs more = { 0 };
    aperture_fits(mask, aperture, algebra, &places);
    aperture_tile(&places, aperture, algebra, result);

    /* What is left of a mask that is no exact tiling takes patterns that overlap. */
    aperture_copies(result, aperture, algebra, &more);
    mask_copy(algebra, &cured, mask);
    mask_sub(algebra, &cured, &more);
    combine_copies(&cured, aperture, -1, mask_or, algebra, &more);
    mask_and(algebra, &more, &places);
    mask_or(algebra, result, &more);

    mask_dilate(algebra, &more, result, JOINT * spot_width);
    mask_and(algebra, &more, &places);
    mask_keep_touching(algebra, &more, result);
    mask_copy(algebra, result, &more);

    aperture_copies(result, aperture, algebra, &cured);
    bool is_exact = !algebra->has_failed && runs_equal(&cured, mask);
    runs_free(&places);
    runs_free(&cured);
    runs_free(&more);
    return is_exact;
}

void aperture_drop_tails(struct runs *first, double spot_width, struct algebra *algebra)
{
    struct runs roomy = { 0 };
    struct runs near = { 0 };
    mask_open(algebra, &roomy, first, radius_lenient(algebra, spot_width / 2));
    mask_dilate(algebra, &near, &roomy, algebra_pixel(algebra));
    mask_and(algebra, first, &near);
    mask_keep_touching(algebra, first, &roomy);
    runs_free(&roomy);
    runs_free(&near);
}
