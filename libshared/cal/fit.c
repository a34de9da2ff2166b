#include "cal/fit.h"

#include "morph/masks.h"

static double bounds_radius(const struct stack_reader *reader)
{
    const struct box *bounds = &stack_header(reader)->bounds;
    return hypot(box_size(bounds, 0), box_size(bounds, 1)) / 2;
}

double cal_slice_radius(const struct cal_setup *setup, const struct page *mask)
{
    const struct grid *grid = &mask->layer.grid;
    double radius = 0;
    for (int row = 0; row < grid->height; row++) {
        struct row steps = runs_row(&mask->runs, row);
        if (row_size(steps) == 0)
            continue;
        double left = setup->frames.axis[0] - grid_x(grid, step_column(steps.begin[0]));
        double right = grid_x(grid, step_column(steps.end[-1]) - 1) - setup->frames.axis[0];
        radius = fmax(radius, hypot(fmax(left, right), grid_y(grid, row) - setup->frames.axis[1]));
    }
    return radius;
}

/* The surface may lie up to a pixel beyond the last centre. */
static double scale_for_radius(const struct cal_setup *setup, double radius)
{
    return setup->usable_radius / (radius + hypot(setup->grid.dx, setup->grid.dy));
}

bool cal_check_radius(const struct cal_setup *setup, double radius, enum unit unit,
                      struct error *err)
{
    return radius <= setup->usable_radius
           || FAIL(err,
                   "the part needs a circle %.4g %s across, but the usable circle is %.4g; scale "
                   "it by %g",
                   2 * radius, unit_name(unit), 2 * setup->usable_radius,
                   axial_round_scale(scale_for_radius(setup, radius)));
}

static bool measure_radius(const struct cal_setup *setup, struct stack_reader *reader,
                           double *radius, struct error *err)
{
    struct page page = { 0 };
    bool is_end = false;
    bool ok = stack_allow_rewind(reader, err) && stack_read(reader, &page, &is_end, err);
    *radius = 0;
    while (ok && !is_end) {
        ok = page_make_mask(&page, err);
        *radius = ok ? fmax(*radius, cal_slice_radius(setup, &page)) : *radius;
        ok = ok && stack_read(reader, &page, &is_end, err);
    }
    page_free(&page);
    return ok && stack_rewind(reader, err);
}

/* A part that must shrink even more for its width is left to that check. */
static bool check_height(const struct cal_setup *setup, const struct stack_reader *reader,
                         double radius, struct error *err)
{
    const struct axial_printer *printer = &setup->machine.axial;
    double height = unit_convert(box_size(&stack_header(reader)->bounds, 2),
                                 stack_first_layer(reader)->unit, UNIT_MM);
    double room = axial_canvas_pixels(printer, 1) * printer->pixel - 2 * fabs(printer->z_offset);
    if (room <= 0)
        return FAIL_IN(err, setup->machine.profile.name,
                       "the part's middle is not on the canvas; check z_offset");
    bool is_wider =
        radius > setup->usable_radius && scale_for_radius(setup, radius) < room / height;
    return height <= room + printer->pixel / 2 || is_wider
           || FAIL(err,
                   "the part is %.4g mm tall, but the canvas has room for %.4g; scale it by %g",
                   height, room, axial_round_scale(room / height));
}

/*
 * Where the bounds leave doubt, all slices are looked at first, so that no work is wasted. The
 * model of a lens is only as fine as the reach asks, so there the bounds are never trusted.
 */
bool cal_check_fit(const struct cal_setup *setup, struct stack_reader *reader, double *reach,
                   struct error *err)
{
    double radius = bounds_radius(reader);
    bool is_sure = radius <= setup->usable_radius && !optics_refracts(&setup->optics);
    if (!is_sure && !measure_radius(setup, reader, &radius, err))
        return false;
    *reach = fmin(fmax(radius, bounds_radius(reader)), setup->usable_radius);
    return (!setup->has_machine || check_height(setup, reader, radius, err))
           && cal_check_radius(setup, radius, stack_first_layer(reader)->unit, err);
}

void cal_warn_of_mixing(const struct cal_setup *setup, const struct stack_reader *reader,
                        const struct reporter *reporter)
{
    const struct axial_printer *printer = &setup->machine.axial;
    const struct layer *first = stack_first_layer(reader);
    if (!setup->has_machine)
        return;
    if (printer->axial_blur > 0 || printer->axis_tilt != 0)
        report_warning(reporter,
                       "%s: each slice is optimised alone, so the scores leave out the %s; check "
                       "the job with expose",
                       setup->request->machine->name,
                       printer->axial_blur > 0 ? "axial blur" : "axis's tilt");
    if (!axial_rows_suit_slices(printer, unit_convert(first->dz, first->unit, UNIT_MM)))
        report_warning(reporter,
                       "%s: its slices do not fall on whole rows of the projector, and the scores "
                       "leave out how they mix; slice it with this --machine, and keep z_offset to "
                       "whole pixels",
                       stack_name(reader));
}
