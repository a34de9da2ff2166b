#include "cal/setup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "cal/chords.h"
#include "cal/fit.h"
#include "radon/detector.h"
#include "stack/layering.h"

/* Beyond this the axis gets under a thousandth of the light. */
#define MOST_OPTICAL_DEPTH 7.0

const char *const cal_method_names[] = { "band", "kelly", "osmo", NULL };
const char *const kelly_response_names[] = { "hard", "double", "sigmoid", NULL };
const char *const kelly_start_names[] = { "clipped", "offset", NULL };

/* The ramp filter gives kelly bright, narrow peaks, which it cannot do without. */
static const double usual_peaks[] = { [METHOD_BAND] = 5, [METHOD_KELLY] = 50, [METHOD_OSMO] = 5 };

struct cal_request cal_defaults(void)
{
    return (struct cal_request){
        .angles = 360,
        .span = 360,
        .iterations = 50,
        .peak = NAN,
        .gap = 0.1,
        .softness = 0.05,
        .step = 0.5,
        .cutoff = RAMP_USUAL_CUTOFF,
        .attenuation = NAN,
        .resin_index = NAN,
        .bath_index = NAN,
        .gamma = NAN,
        .motion = -1,
    };
}

static double given_or(double given, double otherwise)
{
    return isnan(given) ? otherwise : given;
}

/* In mm, as a profile has them. */
static struct optics choose_optics(const struct cal_setup *setup, const struct layer *first)
{
    const struct cal_request *request = setup->request;
    double diagonal = unit_convert(detector_usual_vial(&first->grid), first->unit, UNIT_MM);
    struct optics optics =
        setup->has_machine ? setup->machine.axial.optics : optics_ideal(diagonal);
    if (request->vial.is_given)
        optics.vial = unit_convert(length_in(request->vial, first->unit), first->unit, UNIT_MM);
    if (request->blur.is_given)
        optics.blur = unit_convert(length_in(request->blur, first->unit), first->unit, UNIT_MM);
    optics.attenuation = given_or(request->attenuation, optics.attenuation);
    optics.resin_index = given_or(request->resin_index, optics.resin_index);
    optics.bath_index = given_or(request->bath_index, optics.bath_index);
    if (request->motion >= 0)
        optics.is_turning = request->motion == 0;
    return optics;
}

static bool check_optics(const struct cal_setup *setup, const struct optics *optics,
                         struct error *err)
{
    const struct cal_request *request = setup->request;
    if (optics->attenuation * optics->vial / 2 > MOST_OPTICAL_DEPTH)
        return FAIL(err,
                    "at an attenuation of %g/mm, next to no light reaches the axis of a %g mm vial",
                    optics->attenuation, optics->vial);
    if (request->span < 360 && (!chords_are_reversible(optics) || request->insert_path))
        return FAIL_MISUSE(err,
                           "with attenuation, refraction or inserts the two half turns differ; "
                           "leave out --span");
    if (request->span < 360 && setup->has_machine
        && !axial_pixels_are_symmetric(&setup->machine.axial))
        return FAIL_MISUSE(err, "with this axis_offset the two half turns fall on the pixels "
                                "differently; leave out --span");
    return true;
}

/* From the axis to the next edge of a pixel towards +u, as a share of a pixel. */
static double pixel_phase(const struct axial_printer *printer)
{
    double phase = axial_canvas_pixels(printer, 0) / 2.0 - printer->axis_offset / printer->pixel;
    return fabs(phase - round(phase)) < GRID_TOLERANCE ? 0 : phase - floor(phase);
}

/* Columns on the projector's own pixels, whose edges may miss the axis. */
static bool lay_on_pixels(const struct cal_setup *setup, const struct stack_reader *reader,
                          double width, struct sinogram *columns, struct error *err)
{
    const struct axial_printer *printer = &setup->machine.axial;
    double pixel = unit_convert(printer->pixel, UNIT_MM, stack_first_layer(reader)->unit);
    double phase = pixel_phase(printer);
    if (!detector_create(&stack_header(reader)->bounds, width, pixel, setup->request->angles,
                         setup->request->span, columns, err))
        return false;
    if (phase > 0) {
        columns->u0 = number_tidy(columns->u0 + (phase - 1) * pixel);
        columns->columns++;
    }
    return true;
}

/* Columns no finer than the voxels, or the light could be aimed at their centres alone. */
static bool lay_out_frames(struct cal_setup *setup, const struct stack_reader *reader,
                           struct error *err)
{
    const struct layer *first = stack_first_layer(reader);
    const struct optics *optics = &setup->optics;
    const struct axial_printer *printer = &setup->machine.axial;
    struct sinogram *frames = &setup->frames;
    double du = fmax(first->grid.dx, first->grid.dy);
    double width = optics->vial + (optics_refracts(optics) ? 2 * optics->wall : 0);
    bool is_on_pixels = false;
    if (setup->has_machine) {
        double pixel = unit_convert(printer->pixel, UNIT_MM, first->unit);
        double axis =
            axial_canvas_pixels(printer, 0) / 2.0 - fabs(printer->axis_offset / printer->pixel);
        is_on_pixels = du < pixel * (1 + GRID_TOLERANCE);
        du = is_on_pixels ? pixel : du;
        int spare = !is_on_pixels || pixel_phase(printer) > 0;
        width = fmin(width, 2 * du * floor(axis * pixel / du - spare));
        if (width <= 0)
            return FAIL_IN(err, setup->machine.profile.name, "the axis is not on the canvas");
    }
    setup->usable_radius = chords_reach(optics, width / 2);
    if (!(is_on_pixels
              ? lay_on_pixels(setup, reader, width, frames, err)
              : detector_create(&stack_header(reader)->bounds, width, du, setup->request->angles,
                                setup->request->span, frames, err)))
        return false;
    setup->pixels = *frames;
    return !setup->has_machine || is_on_pixels
           || lay_on_pixels(setup, reader, (frames->columns + 1) * du, &setup->pixels, err);
}

/* With a machine, the brightest pixel rises to what whole turns allow, so none needs dimming. */
static bool choose_levels(struct cal_setup *setup, struct error *err)
{
    const struct cal_request *request = setup->request;
    struct sinogram *frames = &setup->frames;
    frames->threshold = CURING_LEVEL;
    frames->full = given_or(request->peak, usual_peaks[request->method])
                   / chord_of_ray(&setup->optics, 0).gain;
    curve_from_gamma(given_or(request->gamma, 1), setup->curve);
    if (setup->has_machine) {
        const struct axial_printer *printer = &setup->machine.axial;
        if (isnan(request->gamma))
            memcpy(setup->curve, printer->curve, sizeof setup->curve);
        if (!axial_plan_exposure(printer, CURING_LEVEL, frames->full, &setup->exposure, err))
            return false;
        frames->full /= setup->exposure.dimming;
    }
    frames->full = (float)frames->full; /* so that no stored value is above it */
    return true;
}

static bool cover_vial(struct cal_setup *setup, const struct grid *page, struct error *err)
{
    double radius = setup->optics.vial / 2;
    const double *axis = setup->frames.axis;
    double left = floor((axis[0] - radius - page->x0) / page->dx + GRID_TOLERANCE);
    double top = floor((page->y0 - axis[1] - radius) / page->dy + GRID_TOLERANCE);
    double width = ceil((axis[0] + radius - page->x0) / page->dx - GRID_TOLERANCE) - left;
    double height = ceil((page->y0 - axis[1] + radius) / page->dy - GRID_TOLERANCE) - top;
    if (!grid_check_size(width + fabs(left), height + fabs(top), err)) {
        error_prefix(err, "the vial");
        return false;
    }
    setup->stack_corner[0] = (int)-left;
    setup->stack_corner[1] = (int)-top;
    setup->grid =
        grid_padded(page, (int)-left, (int)-top, (int)(fmax(width, 1) + left) - page->width,
                    (int)(fmax(height, 1) + top) - page->height);
    return true;
}

static bool choose_vial_pixels(struct cal_setup *setup, struct error *err)
{
    const struct tiling *tiling = &setup->light.projector.tiling;
    setup->vial_pixels = array_new(tiling_count(tiling), sizeof *setup->vial_pixels);
    if (!setup->vial_pixels)
        return FAIL_MEMORY(err);
    for (int row = 0; row < setup->grid.height; row++) {
        double y = grid_y(&setup->grid, row) - setup->frames.axis[1];
        for (int column = 0; column < setup->grid.width; column++) {
            double x = grid_x(&setup->grid, column) - setup->frames.axis[0];
            if (4 * (x * x + y * y) > setup->optics.vial * setup->optics.vial * (1 + 1e-12))
                continue;
            choose_pixel(setup->vial_pixels, tiling_index(tiling, column, row));
            setup->vial_pixel_count++;
        }
    }
    return true;
}

static bool create_from_stack(struct cal_setup *setup, struct stack_reader *reader,
                              struct error *err)
{
    const struct cal_request *request = setup->request;
    const struct layer *first = stack_first_layer(reader);
    struct optics in_mm = choose_optics(setup, first);
    double per_mm = unit_convert(1, UNIT_MM, first->unit);
    setup->optics = in_mm;
    setup->optics.vial *= per_mm;
    setup->optics.wall *= per_mm;
    setup->optics.blur *= per_mm;
    setup->optics.attenuation /= per_mm;
    if (!stack_require_solid(reader, false, err) || !check_optics(setup, &in_mm, err)
        || !lay_out_frames(setup, reader, err))
        return false;
    snprintf(setup->frames.optics, sizeof setup->frames.optics, "%s", optics_describe(&in_mm).text);
    double reach = 0;
    return choose_levels(setup, err) && cover_vial(setup, &first->grid, err)
           && cal_check_fit(setup, reader, &reach, err)
           && light_model_create(&setup->light, &setup->optics, request->insert_path != NULL,
                                 &setup->frames, &setup->pixels, &setup->grid, reach, err)
           && choose_vial_pixels(setup, err)
           && (request->method != METHOD_KELLY
               || ramp_filter_create(&setup->ramp, setup->frames.columns, 1, request->cutoff, err));
}

bool cal_setup_create(struct cal_setup *setup, const struct cal_request *request,
                      struct stack_reader *reader, const struct reporter *reporter,
                      struct error *err)
{
    setup->request = request;
    setup->has_machine = request->machine && request->machine->name;
    if (setup->has_machine
        && !(machine_load(&setup->machine, request->machine, err)
             && machine_require(&setup->machine, PROCESS_AXIAL, err)))
        return false;
    if (!create_from_stack(setup, reader, err)) {
        if (!err->is_misuse)
            error_name_file(err, stack_name(reader));
        return false;
    }
    cal_warn_of_mixing(setup, reader, reporter);
    return true;
}

void cal_setup_free(struct cal_setup *setup)
{
    machine_free(&setup->machine);
    free(setup->vial_pixels);
    light_model_free(&setup->light);
    ramp_filter_free(&setup->ramp);
}
