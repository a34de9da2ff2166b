#include "frames/fit.h"

#include "frames/sample.h"

static bool has_same_pitch(const struct light *light, const struct canvas *canvas)
{
    return pitches_agree(light->du, canvas->pixel, light->keys.columns);
}

/* In pixels, from the middle of a column to that of the nearest pixel, were there no tilt. */
static double misalignment(const struct light *light, const struct canvas *canvas)
{
    double worst = 0;
    for (int is_mirrored = 0; is_mirrored <= light->is_half_turn; is_mirrored++) {
        double edge = canvas->origin.column + (is_mirrored ? -1 : 1) * light->u0 / canvas->pixel;
        worst = fmax(worst, fabs(edge - round(edge)));
    }
    return worst;
}

bool fit_is_exact(const struct light *light, const struct canvas *canvas)
{
    return canvas->tilt_sin == 0 && has_same_pitch(light, canvas)
           && misalignment(light, canvas) <= GRID_TOLERANCE
           && sample_width(light->dz, canvas->pixel) == 0;
}

/* Adds the corners of the rectangle inside which a pixel's centre gets light from a slice. */
static void include_slice(const struct light *light, const struct canvas *canvas, int slice,
                          struct box *reach)
{
    double pixel = canvas->pixel;
    double across = sample_width(light->du, pixel) > 0 ? pixel / 2 : light->du / 2;
    bool averages = sample_width(light->dz, pixel) > 0;
    double above = averages ? pixel / 2 : 0;
    double below = averages ? pixel / 2 : 2 * GRID_TOLERANCE * pixel; /* a tie is in the slice */
    double u[2] = { light->u0 + light->lit[slice].first * light->du - across,
                    light->u0 + light->lit[slice].end * light->du + across };
    double h[2] = { light->bottom + slice * light->dz - below,
                    light->bottom + (slice + 1) * light->dz + above };
    for (int corner = 0; corner < (light->is_half_turn ? 8 : 4); corner++) {
        struct vial_point point = { corner < 4 ? u[corner % 2] : -u[corner % 2],
                                    h[corner / 2 % 2] };
        struct canvas_point place = canvas_from_vial(canvas, point);
        box_include(reach, (double[]){ place.column, place.row, 0 });
    }
}

static bool refuse_size(const struct canvas *canvas, const struct box *reach, struct error *err)
{
    double origin[2] = { canvas->origin.column, canvas->origin.row };
    double size[2] = { canvas->width, canvas->height };
    double scale = 1;
    for (int side = 0; side < 2; side++) {
        /* A pixel to spare, since the part will be sliced afresh. */
        double before = origin[side] - 1;
        double after = size[side] - origin[side] - 1;
        if (before <= 0 || after <= 0)
            return FAIL(err, "the part's middle is not on the %g x %g mm canvas; check %s",
                        size[0] * canvas->pixel, size[1] * canvas->pixel,
                        side == 0 ? "axis_offset" : "z_offset");
        scale = fmin(scale, before / fmax(origin[side] - reach->low[side], before));
        scale = fmin(scale, after / fmax(reach->high[side] - origin[side], after));
    }
    bool is_too_large = box_size(reach, 0) - 1 > size[0] || box_size(reach, 1) - 1 > size[1];
    return FAIL(err,
                "its light is %.4g mm wide and %.4g mm tall, and would fall off the %g x %g mm "
                "canvas; %sscale the part by %.3g",
                (box_size(reach, 0) - 1) * canvas->pixel, box_size(reach, 1) * canvas->pixel,
                size[0] * canvas->pixel, size[1] * canvas->pixel,
                is_too_large ? "" : "change axis_offset or z_offset, or ",
                axial_round_scale(scale));
}

bool fit_window(const struct light *light, const struct canvas *canvas, struct extent *window,
                struct error *err)
{
    struct box reach = box_empty();
    for (int slice = 0; slice < light->slices; slice++) {
        if (light->lit[slice].first < light->lit[slice].end)
            include_slice(light, canvas, slice, &reach);
    }
    if (box_is_empty(&reach))
        return FAIL(err, "has no light to show");

    /* The first pixels that the canvas lacks have their centres half a pixel beyond it. */
    double slack = 0.5 + GRID_TOLERANCE;
    if (reach.low[0] < -slack || reach.low[1] < -slack || reach.high[0] > canvas->width + slack
        || reach.high[1] > canvas->height + slack)
        return refuse_size(canvas, &reach, err);
    *window = (struct extent){ (int)CLAMP(floor(reach.low[0]), 0, canvas->width - 1),
                               (int)CLAMP(floor(reach.low[1]), 0, canvas->height - 1),
                               (int)CLAMP(ceil(reach.high[0]), 1, canvas->width),
                               (int)CLAMP(ceil(reach.high[1]), 1, canvas->height) };
    return true;
}

void fit_warn_of_pitch(const struct light *light, const struct canvas *canvas,
                       const struct reporter *reporter)
{
    if (sample_width(light->du, canvas->pixel) > 0)
        report_warning(reporter,
                       "%s: it was optimised for a finer projector, of %g mm pixels, so it is "
                       "averaged over this one's %g mm; slice it with this --machine",
                       stack_name(light->reader), light->du, canvas->pixel);
}

void fit_warn(const struct light *light, const struct axial_printer *printer,
              const struct canvas *canvas, const struct reporter *reporter)
{
    const char *name = stack_name(light->reader);
    fit_warn_of_pitch(light, canvas, reporter);
    if (sample_width(light->dz, canvas->pixel) > 0)
        report_warning(reporter,
                       "%s: its slices of %g mm are thinner than a pixel, so they are averaged; "
                       "slice it with this --machine",
                       name, light->dz);
    else if (canvas->tilt_sin == 0 && !axial_rows_suit_slices(printer, light->dz))
        report_warning(reporter,
                       "%s: its slices do not fall on whole rows, so neighbours mix; slice it with "
                       "this --machine, and keep z_offset to whole pixels",
                       name);
    if (canvas->tilt_sin != 0)
        report_warning(reporter,
                       "%s: resampling for the axis's tilt blurs the optimised edges; set the vial "
                       "upright if you can",
                       name);
    else if (light->is_half_turn && !axial_pixels_are_symmetric(printer))
        report_warning(reporter,
                       "%s: with this axis_offset its mirror image lies between pixels, and "
                       "resampling blurs the optimised edges; make it over 360 degrees",
                       name);
    else if (has_same_pitch(light, canvas) && misalignment(light, canvas) > GRID_TOLERANCE)
        report_warning(reporter,
                       "%s: its columns lie %.2g of a pixel off the projector's, and resampling "
                       "blurs the optimised edges; give calopt the same axis_offset and canvas",
                       name, misalignment(light, canvas));
}
