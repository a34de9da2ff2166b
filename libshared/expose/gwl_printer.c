#include "expose/gwl_printer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "expose/dose.h"

#define SEPARATOR (-999.0)
#define REACH_TOLERANCE 1e-3

enum {
    MOST_STROKES = 30000000
};

enum warning {
    WARNING_NO_INVERSION,
    WARNING_NO_POWER,
    WARNING_NO_SPEED,
    WARNING_INTERPOLATED,
    WARNING_TOO_BRIGHT,
    WARNING_TOO_FAST
};

void gwl_printer_init(struct gwl_printer *printer, const struct machine *machine,
                      struct strokes *strokes)
{
    *printer = (struct gwl_printer){
        .machine = machine,
        .strokes = strokes,
        .power = NAN,
        .speed = NAN,
        .inverts_z = NAN,
        .first_interface = NAN,
        .power_scaling = machine->two_photon.power_scaling,
        .is_piezo = machine->two_photon.mode == SCAN_PIEZO,
    };
}

void gwl_printer_warn(struct gwl_printer *printer, const char *format, ...)
{
    char text[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    bytes_printf(&printer->warnings, "%s: line %ld: %s", printer->line.file->path,
                 printer->line.number, text);
    bytes_append_zeros(&printer->warnings, 1);
}

static bool is_first_time(struct gwl_printer *printer, enum warning warning)
{
    bool is_first = !(printer->given_warnings & 1U << warning);
    printer->given_warnings |= 1U << warning;
    return is_first;
}

static void check_reach(struct gwl_printer *printer, const struct gwl_point *point)
{
    const struct two_photon_printer *limits = &printer->machine->two_photon;
    const double *at = point->position;
    double radius = limits->field / 2 + REACH_TOLERANCE;
    bool is_in_field = printer->is_piezo || at[0] * at[0] + at[1] * at[1] <= radius * radius;
    bool is_reached = is_in_field;
    for (int axis = printer->is_piezo ? 0 : 2; axis < 3; axis++)
        is_reached &=
            at[axis] >= -REACH_TOLERANCE && at[axis] <= limits->piezo_range + REACH_TOLERANCE;
    if (is_reached || printer->stray_count++ > 0)
        return;
    printer->first_stray_line = printer->line;
    printer->first_stray = *point;
    printer->first_stray_is_in_field = is_in_field;
}

bool gwl_printer_point(struct gwl_printer *printer, const double *numbers, int count,
                       struct error *err)
{
    if (numbers[0] == SEPARATOR && numbers[1] == SEPARATOR && numbers[2] == SEPARATOR)
        return gwl_printer_write(printer, err);
    if (count == 4 && numbers[3] < 0)
        return FAIL(err, "the point's power, %g, is below 0", numbers[3]);
    if (printer->point_count == MOST_STROKES)
        return FAIL(err, "the polyline has more than %d points", MOST_STROKES);
    if (!ARRAY_RESERVE(printer->points, printer->point_capacity, printer->point_count + 1))
        return FAIL_MEMORY(err);
    if (printer->point_count == 0)
        printer->first_point_line = printer->line;
    struct gwl_point *point = &printer->points[printer->point_count++];
    for (int axis = 0; axis < 3; axis++)
        point->position[axis] = numbers[axis] + printer->offset[axis];
    point->power = count == 4 && !printer->ignores_point_powers ? numbers[3] : NAN;
    check_reach(printer, point);
    return true;
}

static void check_beam(struct gwl_printer *printer, const struct beam *beam)
{
    const struct two_photon_printer *limits = &printer->machine->two_photon;
    double max_speed = beam->is_piezo ? limits->max_piezo_speed : limits->max_speed;
    if (isnan(beam->speed) && is_first_time(printer, WARNING_NO_SPEED))
        gwl_printer_warn(printer, "no ScanSpeed is set; the profile's is assumed");
    if (beam->speed > max_speed && is_first_time(printer, WARNING_TOO_FAST))
        gwl_printer_warn(printer, "the speed %g is above the machine's %g", beam->speed, max_speed);
    if (beam->power > limits->max_power * (1 + 1e-9) && is_first_time(printer, WARNING_TOO_BRIGHT))
        gwl_printer_warn(printer, "the power %g is above the machine's %g", beam->power,
                         limits->max_power);
}

static struct voxel choose_voxel(struct gwl_printer *printer, double power, double z)
{
    const struct machine *machine = printer->machine;
    if (isnan(power)) {
        const struct tool *finest = &machine->tools.items[machine->tools.count - 1];
        if (is_first_time(printer, WARNING_NO_POWER))
            gwl_printer_warn(printer, "no LaserPower is set; the tool %s is assumed", finest->name);
        return voxel_of_tool(finest);
    }
    const struct beam beam = {
        .power = power * printer->power_scaling,
        .speed = printer->speed,
        .z = z,
        .surface = isnan(printer->first_interface) ? 0 : printer->first_interface,
        .is_piezo = printer->is_piezo,
    };
    struct voxel voxel = { 0 };
    if (beam.power == 0)
        return voxel;
    check_beam(printer, &beam);
    if (dose_match(machine, &beam, &voxel))
        return voxel;
    voxel = dose_interpolate(machine, &beam);
    if (is_first_time(printer, WARNING_INTERPOLATED))
        gwl_printer_warn(printer,
                         "no tool has the power %g at this speed; such voxels are interpolated "
                         "over dose, this one to %.3g x %.3g um",
                         beam.power, 2 * voxel.radius, 2 * voxel.half_height);
    return voxel;
}

static bool add_stroke(struct gwl_printer *printer, const double from[3], const double to[3],
                       double power, struct error *err)
{
    struct strokes *strokes = printer->strokes;
    struct stroke stroke;
    for (int axis = 0; axis < 3; axis++) {
        stroke.from[axis] = from[axis] + printer->stage[axis];
        stroke.to[axis] = to[axis] + printer->stage[axis];
    }
    stroke.voxel = choose_voxel(printer, power, MIN(stroke.from[2], stroke.to[2]));
    if (stroke.voxel.radius == 0)
        return true;
    if (!isfinite(stroke.voxel.radius + stroke.voxel.half_height))
        return FAIL(err, "the dose is too high to give a voxel");
    if (strokes->count == MOST_STROKES)
        return FAIL(err, "the job has more than %d segments", MOST_STROKES);
    if (!ARRAY_RESERVE(strokes->items, strokes->capacity, strokes->count + 1))
        return FAIL_MEMORY(err);
    strokes->items[strokes->count++] = stroke;
    return true;
}

/* Where the ends differ in power, each has its half of the segment. */
static bool add_segment(struct gwl_printer *printer, const struct gwl_point *a,
                        const struct gwl_point *b, struct error *err)
{
    double first = isnan(a->power) ? printer->power : a->power;
    double second = isnan(b->power) ? printer->power : b->power;
    if (first == second || (isnan(first) && isnan(second)))
        return add_stroke(printer, a->position, b->position, first, err);
    double middle[3];
    for (int axis = 0; axis < 3; axis++)
        middle[axis] = (a->position[axis] + b->position[axis]) / 2;
    return add_stroke(printer, a->position, middle, first, err)
           && add_stroke(printer, middle, b->position, second, err);
}

static bool check_inversion(struct gwl_printer *printer, struct error *err)
{
    bool is_dip_in = printer->machine->two_photon.immersion == IMMERSION_DIP_IN;
    if (isnan(printer->inverts_z)) {
        if (is_dip_in && is_first_time(printer, WARNING_NO_INVERSION))
            gwl_printer_warn(printer, "InvertZAxis 1 is assumed, which dip-in needs and the job "
                                      "does not set");
        return true;
    }
    return (printer->inverts_z != 0) == is_dip_in
           || FAIL(err,
                   "with InvertZAxis %g this would print into the substrate; the profile's %s "
                   "immersion needs InvertZAxis %d",
                   printer->inverts_z, is_dip_in ? "dip-in" : "oil", is_dip_in);
}

bool gwl_printer_write(struct gwl_printer *printer, struct error *err)
{
    size_t count = printer->point_count;
    if (count == 0)
        return true;
    if (!check_inversion(printer, err))
        return false;
    if (!printer->has_written)
        printer->began_in_piezo_mode = printer->is_piezo;
    printer->has_written = true;
    printer->point_count = 0;
    if (count == 1)
        return add_segment(printer, printer->points, printer->points, err);
    for (size_t i = 1; i < count; i++) {
        if (!add_segment(printer, &printer->points[i - 1], &printer->points[i], err))
            return false;
    }
    return true;
}

bool gwl_printer_finish(struct gwl_printer *printer, const struct reporter *reporter,
                        struct error *err)
{
    const struct two_photon_printer *limits = &printer->machine->two_photon;
    if (!printer->has_written)
        return FAIL(err, "it writes nothing: there are no GWL points with a Write after them");
    if (printer->point_count > 0) {
        printer->line = printer->first_point_line;
        gwl_printer_warn(printer, "the points from here on have no Write, and are not printed");
    }
    if (printer->stray_count > 0) {
        const double *at = printer->first_stray.position;
        bool is_in_field = printer->first_stray_is_in_field;
        printer->line = printer->first_stray_line;
        gwl_printer_warn(printer,
                         "the point %g %g %g is beyond the %s of %g um (%ld out of reach in all)",
                         at[0], at[1], at[2], is_in_field ? "piezo's range" : "field",
                         is_in_field ? limits->piezo_range : limits->field, printer->stray_count);
    }
    if (!bytes_check(&printer->warnings, err))
        return false;
    const char *text = bytes_text(&printer->warnings);
    for (size_t at = 0; at < printer->warnings.size; at += strlen(text + at) + 1)
        report_warning(reporter, "%s", text + at);
    return true;
}

void gwl_printer_free(struct gwl_printer *printer)
{
    free(printer->points);
    bytes_free(&printer->warnings);
    bytes_free(&printer->named_commands);
}
