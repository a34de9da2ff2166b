#include "expose/axial_light.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

#define BLUR_REACH 4.5 /* in standard deviations */

enum {
    TILTED_KNOTS_A_PIXEL = 6 /* a tilted layer crosses the pixels' centres anywhere */
};

/* Places are in upright pixels, and whole at the pixels' centres. */
struct canvas {
    double origin[2];  /* of u = h = 0 */
    double along_u[2]; /* for each mm */
    double along_h[2];
    double sigma[2];
    int blur_reach[2];
};

static struct canvas canvas_of(const struct axial_printer *printer)
{
    double pixel = printer->pixel;
    double cosine = cos(printer->axis_tilt * M_PI / 180) / pixel;
    double sine = sin(printer->axis_tilt * M_PI / 180) / pixel;
    int rows = axial_canvas_pixels(printer, 1);
    struct canvas canvas = {
        .origin = { (axial_canvas_pixels(printer, 0) - 1) / 2.0 + printer->axis_offset / pixel,
                    (rows + rows % 2 - 1) / 2.0 + printer->z_offset / pixel },
        .along_u = { cosine, -sine },
        .along_h = { sine, cosine },
        .sigma = { printer->optics.blur / pixel, printer->axial_blur / pixel },
    };
    for (int side = 0; side < 2; side++)
        canvas.blur_reach[side] = (int)ceil(BLUR_REACH * canvas.sigma[side]);
    return canvas;
}

static double widest_u(const struct axial_printer *printer)
{
    return printer->optics.vial / 2 + printer->optics.wall + printer->pixel;
}

void lighting_crop_to_vial(const struct axial_printer *printer, struct window *window)
{
    struct canvas canvas = canvas_of(printer);
    double slope = fabs(canvas.along_h[0] / canvas.along_h[1]);
    double height = fabs(canvas.origin[1]) + axial_canvas_pixels(printer, 1) + canvas.blur_reach[1];
    double reach = widest_u(printer) / printer->pixel * hypot(1, slope) + height * slope
                   + canvas.blur_reach[0] + 2;
    window->low[0] = (int)fmax(window->low[0], canvas.origin[0] - reach);
    window->high[0] = (int)fmin(window->high[0], canvas.origin[0] + reach + 1);
}

void lighting_reach(const struct reel *reel, double u[2], double h[2])
{
    const struct axial_printer *printer = &reel->job.machine->axial;
    struct canvas canvas = canvas_of(printer);
    double area = printer->pixel * printer->pixel;
    u[0] = h[0] = INFINITY;
    u[1] = h[1] = -INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        double place[2];
        for (int side = 0; side < 2; side++) {
            int blur = canvas.blur_reach[side];
            place[side] =
                corner >> side & 1 ? reel->lit.high[side] + blur : reel->lit.low[side] - 1 - blur;
            place[side] -= canvas.origin[side];
        }
        double own_u = (place[0] * canvas.along_u[0] + place[1] * canvas.along_u[1]) * area;
        double own_h = (place[0] * canvas.along_h[0] + place[1] * canvas.along_h[1]) * area;
        u[0] = fmin(u[0], own_u);
        u[1] = fmax(u[1], own_u);
        h[0] = fmin(h[0], own_h);
        h[1] = fmax(h[1], own_h);
    }
    for (int end = 0; end < 2; end++)
        u[end] = CLAMP(u[end], -widest_u(printer), widest_u(printer));
}

/* With no tilt they are the pixels' centres, so nothing is lost. Returns how many all frames need.
 */
static size_t place_knots(struct lighting *light, const struct reel *reel)
{
    const struct axial_printer *printer = &reel->job.machine->axial;
    double u[2];
    double h[2];
    lighting_reach(reel, u, h);
    double a_centre = -canvas_of(printer).origin[0] * printer->pixel;
    light->spacing = printer->pixel / (printer->axis_tilt == 0 ? 1 : TILTED_KNOTS_A_PIXEL);
    light->first_u = a_centre + floor((u[0] - a_centre) / light->spacing) * light->spacing;
    light->knot_count = (int)ceil((u[1] - light->first_u) / light->spacing) + 1;
    return LIGHT_MARGIN + reel->count * (size_t)(light->knot_count + LIGHT_MARGIN);
}

double lighting_bytes(const struct reel *reel)
{
    struct lighting light;
    return (double)place_knots(&light, reel) * sizeof(struct lanes);
}

/* All pixels that the knots lie between, or that are blurred into those. */
static struct window find_patch(const struct lighting *light, const struct canvas *canvas, double h,
                                double height)
{
    struct window patch;
    for (int side = 0; side < 2; side++) {
        double start = canvas->origin[side] + light->first_u * canvas->along_u[side]
                       + h * canvas->along_h[side];
        double across = (light->knot_count - 1) * light->spacing * canvas->along_u[side];
        double up = height * canvas->along_h[side];
        int margin = canvas->blur_reach[side] + 1;
        patch.low[side] = (int)floor(start + fmin(across, 0) + fmin(up, 0)) - margin;
        patch.high[side] = (int)ceil(start + fmax(across, 0) + fmax(up, 0)) + margin + 1;
    }
    return patch;
}

/* False if they are all dark. */
static bool load_patch(const struct still *still, const struct window *patch,
                       const float intensities[GREY_LEVELS], float *pixels)
{
    const struct window *own = &still->window;
    int left = MAX(own->low[0], patch->low[0]);
    int count = MIN(own->high[0], patch->high[0]) - left;
    int bottom = MAX(own->low[1], patch->low[1]);
    int top = MIN(own->high[1], patch->high[1]);
    if (!still->greys || count <= 0 || bottom >= top)
        return false;
    size_t width = (size_t)window_size(patch, 0);
    memset(pixels, 0, width * window_size(patch, 1) * sizeof *pixels);
    for (int y = bottom; y < top; y++) {
        const uint8_t *greys =
            still->greys + (size_t)(y - own->low[1]) * window_size(own, 0) + (left - own->low[0]);
        float *out = pixels + (y - patch->low[1]) * width + (left - patch->low[0]);
        for (int x = 0; x < count; x++)
            out[x] = intensities[greys[x]];
    }
    return true;
}

/* Rows run into each other, which spoils only the patch's margin. */
HOT_LOOP static void blur(float *restrict pixels, float *restrict spare, size_t size, size_t stride,
                          double sigma, int reach)
{
    if (reach == 0)
        return;
    double sum = 0;
    for (int i = -reach; i <= reach; i++)
        sum += exp(-0.5 * (i / sigma) * (i / sigma));
    memcpy(spare, pixels, size * sizeof *pixels);
    memset(pixels, 0, size * sizeof *pixels);
    size_t margin = reach * stride;
    for (int i = -reach; i <= reach; i++) {
        float weight = (float)(exp(-0.5 * (i / sigma) * (i / sigma)) / sum);
        const float *source = spare + (i + reach) * stride;
        for (size_t at = 0; at < size - 2 * margin; at++)
            pixels[margin + at] += weight * source[at];
    }
}

HOT_LOOP static void sample_layer(const struct lighting *light, const struct canvas *canvas,
                                  const struct window *patch, double h, int lane,
                                  struct lanes *knots)
{
    double start[2];
    for (int side = 0; side < 2; side++)
        start[side] = canvas->origin[side] - patch->low[side] + h * canvas->along_h[side];
    size_t width = (size_t)window_size(patch, 0);
    for (int knot = 0; knot < light->knot_count; knot++) {
        double u = light->first_u + knot * light->spacing;
        double x = start[0] + u * canvas->along_u[0];
        double y = start[1] + u * canvas->along_u[1];
        const float *low = light->patch + (int)y * width + (int)x;
        const float *high = low + width;
        float right = (float)(x - (int)x);
        float below = low[0] + right * (low[1] - low[0]);
        float above = high[0] + right * (high[1] - high[0]);
        knots[knot].of[lane] = below + (float)(y - (int)y) * (above - below);
    }
}

bool lighting_gather(struct lighting *light, const struct reel *reel, double h, double step,
                     int count, struct error *err)
{
    const struct axial_printer *printer = &reel->job.machine->axial;
    struct canvas canvas = canvas_of(printer);
    size_t knot_total = place_knots(light, reel);
    struct window patch = find_patch(light, &canvas, h, (count - 1) * step);
    size_t width = (size_t)window_size(&patch, 0);
    size_t size = width * window_size(&patch, 1);
    if (knot_total > light->knot_capacity) {
        free(light->knots);
        light->knots = aligned_alloc(_Alignof(struct lanes), knot_total * sizeof(struct lanes));
        light->knot_capacity = light->knots ? knot_total : 0;
    }
    if (!light->knots || !ARRAY_RESERVE(light->patch, light->patch_capacity, 2 * size))
        return FAIL_MEMORY(err);
    memset(light->knots, 0, knot_total * sizeof(struct lanes));

    float intensities[GREY_LEVELS];
    for (int grey = 0; grey < GREY_LEVELS; grey++)
        intensities[grey] = (float)(printer->intensity * printer->curve[grey]);
    light->is_dark = true;
    for (size_t frame = 0; frame < reel->count; frame++) {
        if (!load_patch(&reel->stills[frame], &patch, intensities, light->patch))
            continue;
        light->is_dark = false;
        for (int side = 0; side < 2; side++)
            blur(light->patch, light->patch + size, size, side == 0 ? 1 : width, canvas.sigma[side],
                 canvas.blur_reach[side]);
        for (int lane = 0; lane < count; lane++)
            sample_layer(light, &canvas, &patch, h + lane * step, lane,
                         lighting_of_frame(light, frame));
    }
    return true;
}

void lighting_free(struct lighting *light)
{
    free(light->knots);
    free(light->patch);
}
