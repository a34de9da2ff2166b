#include "expose/axial_reel.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"
#include "expose/axial_light.h"

/* How far the frames may run ahead of the vial, or behind it, by the end of the print. */
#define MOST_DRIFT_DEGREES 0.1

enum {
    MOST_FRAMES = 100000
};

/* Which of the canvas's sides an upright side runs along, and whether against its count. */
struct bearing {
    int canvas_side;
    bool is_reversed;
};

static struct bearing bearing_of(const struct axial_printer *printer, int side)
{
    static const struct bearing bearings[][2] = {
        [CANVAS_TOP] = { { 0, false }, { 1, true } },
        [CANVAS_RIGHT] = { { 1, false }, { 0, false } },
        [CANVAS_BOTTOM] = { { 0, true }, { 1, false } },
        [CANVAS_LEFT] = { { 1, true }, { 0, true } },
    };
    struct bearing bearing = bearings[printer->up][side];
    bearing.is_reversed ^= side == 0 && printer->is_mirrored;
    return bearing;
}

HOT_LOOP static uint8_t brightest(const uint8_t *pixels, int count)
{
    uint8_t most = 0;
    for (int i = 0; i < count; i++)
        most = MAX(most, pixels[i]);
    return most;
}

/* In the canvas's own columns and rows. Only what lies outside the window so far is looked at. */
static struct window find_lit(const int pixels[2], const uint8_t *canvas, int black)
{
    struct window lit = { { pixels[0], pixels[1] }, { 0, 0 } };
    for (int y = 0; y < pixels[1]; y++) {
        const uint8_t *row = canvas + (size_t)y * pixels[0];
        if (brightest(row, pixels[0]) <= black)
            continue;
        lit.low[1] = MIN(lit.low[1], y);
        lit.high[1] = y + 1;
        if (brightest(row, lit.low[0]) > black) {
            for (lit.low[0] = 0; row[lit.low[0]] <= black;)
                lit.low[0]++;
        }
        if (brightest(row + lit.high[0], pixels[0] - lit.high[0]) > black) {
            for (lit.high[0] = pixels[0]; row[lit.high[0] - 1] <= black;)
                lit.high[0]--;
        }
    }
    return lit;
}

bool still_cut(struct still *still, const struct axial_printer *printer, const uint8_t *canvas,
               const uint8_t levels[GREY_LEVELS], struct error *err)
{
    int black = 0;
    while (black + 1 < GREY_LEVELS && printer->curve[levels[black + 1]] == 0)
        black++;
    struct window lit = find_lit(printer->pixels, canvas, black);
    struct window *window = &still->window;
    ptrdiff_t strides[2];
    for (int side = 0; side < 2; side++) {
        struct bearing bearing = bearing_of(printer, side);
        int own = bearing.canvas_side;
        int size = printer->pixels[own];
        ptrdiff_t stride = own == 0 ? 1 : printer->pixels[0];
        window->low[side] = bearing.is_reversed ? size - lit.high[own] : lit.low[own];
        window->high[side] = bearing.is_reversed ? size - lit.low[own] : lit.high[own];
        strides[side] = bearing.is_reversed ? -stride : stride;
        canvas += bearing.is_reversed ? (size - 1) * stride : 0;
    }
    lighting_crop_to_vial(printer, window);
    still->greys = NULL;
    if (window_size(window, 0) <= 0 || window_size(window, 1) <= 0)
        return true;
    uint8_t *out = still->greys = malloc((size_t)window_size(window, 0) * window_size(window, 1));
    if (!out)
        return FAIL_MEMORY(err);
    for (int y = window->low[1]; y < window->high[1]; y++) {
        for (int x = window->low[0]; x < window->high[0]; x++)
            *out++ = levels[canvas[x * strides[0] + y * strides[1]]];
    }
    return true;
}

bool reel_add(struct reel *reel, struct still *still, struct error *err)
{
    if (reel->count == MOST_FRAMES)
        return FAIL(err, "it has more than %d frames; give one turn", MOST_FRAMES);
    if (!ARRAY_RESERVE(reel->stills, reel->capacity, reel->count + 1))
        return FAIL_MEMORY(err);
    if (still->greys && window_size(&reel->lit, 0) == 0)
        reel->lit = still->window;
    for (int side = 0; side < 2 && still->greys; side++) {
        reel->lit.low[side] = MIN(reel->lit.low[side], still->window.low[side]);
        reel->lit.high[side] = MAX(reel->lit.high[side], still->window.high[side]);
    }
    reel->stills[reel->count++] = *still;
    still->greys = NULL;
    return true;
}

bool reel_check_kind(const char *kind, struct error *err)
{
    if (strcmp(kind, "pattern") == 0)
        return FAIL(err, "it is a test pattern, not a print");
    if (strcmp(kind, "flat") == 0)
        return FAIL(err, "its frames are for a flat test rig, not for a vial");
    return kind[0] == '\0' || strcmp(kind, "print") == 0
           || FAIL(err, "its frames are of an unknown kind, and may be no print");
}

bool reel_settle(struct reel *reel, const struct axial_request *request, struct error *err)
{
    if (reel->count == 0)
        return FAIL(err, "it has no frames");
    if (!(reel->frame_rate > 0 && isfinite(reel->frame_rate)))
        return FAIL(err, "its frame rate is missing or not valid");
    if (request->turns > 0)
        reel->turns = request->turns;
    if (isnan(reel->turns))
        return FAIL(err, "it does not say how often it is played; give --turns");
    if (!(reel->turns >= 1 && reel->turns <= AXIAL_MOST_TURNS && reel->turns == floor(reel->turns)))
        return FAIL(err, "its turns, %g, are not a whole number from 1 to %d", reel->turns,
                    AXIAL_MOST_TURNS);
    if (!isnan(request->angle0))
        reel->angle0 = request->angle0;
    reel->angle0 = isnan(reel->angle0) ? 0 : fmod(reel->angle0, 360);

    double rpm = reel->job.machine->axial.rpm;
    double frames_a_turn = reel->frame_rate * 60 / rpm;
    double drift = 360 * reel->turns * fabs((double)reel->count / frames_a_turn - 1);
    return drift <= MOST_DRIFT_DEGREES
           || FAIL(err,
                   "it has %zu frames, but at %.7g a second one turn at %g rpm takes %.7g; it is "
                   "cut short, or repeats, or was made for another speed",
                   reel->count, reel->frame_rate, rpm, frames_a_turn);
}

void reel_free(struct reel *reel)
{
    for (size_t i = 0; i < reel->count; i++)
        free(reel->stills[i].greys);
    free(reel->stills);
    frames_free(&reel->job);
}
