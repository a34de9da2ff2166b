#include "laser/scanner.h"

#include "base/array.h"

enum {
    PROBE_INTERVALS = 64
};

static void set_plain_gains(struct scanner *scanner)
{
    const struct laser_printer *printer = scanner->printer;
    for (int axis = 0; axis < 2; axis++) {
        scanner->gain[axis] = (printer->mirrors[axis] ? -1 : 1) / printer->field;
        scanner->offset[axis] = 0.5 - laser_field_middle(printer, axis) * scanner->gain[axis];
    }
}

/* Pixel (0, 0) is the centre of the one at the back left, and rows run towards the front. */
static void set_pixel_gains(struct scanner *scanner, const struct panel *panel)
{
    scanner->gain[0] = 1 / panel_pitch(panel, 0);
    scanner->gain[1] = -1 / panel_pitch(panel, 1);
    scanner->offset[0] = -0.5;
    scanner->offset[1] = panel->pixels[1] - 0.5;
}

bool scanner_open(struct scanner *scanner, const struct machine *machine,
                  const char *calibration_path, struct error *err)
{
    *scanner = (struct scanner){
        .printer = &machine->laser,
        .calibration_name = calibration_path,
        .gain = { 1, 1 },
    };
    if (!calibration_path) {
        set_plain_gains(scanner);
        return true;
    }
    if (!calibration_load(&scanner->calibration, calibration_path, err))
        return false;
    calibration_area(scanner->calibration, scanner->low, scanner->high);
    if (machine->laser.calibrates_pixels)
        set_pixel_gains(scanner, &machine->mask.panel);
    return true;
}

struct box scanner_area(const struct scanner *scanner)
{
    struct box area = { .low[2] = -INFINITY, .high[2] = INFINITY };
    for (int axis = 0; axis < 2; axis++) {
        double first = (scanner->low[axis] - scanner->offset[axis]) / scanner->gain[axis];
        double last = (scanner->high[axis] - scanner->offset[axis]) / scanner->gain[axis];
        area.low[axis] = fmin(first, last);
        area.high[axis] = fmax(first, last);
    }
    return area;
}

void scanner_aim_calibrated(const struct scanner *scanner, const double place[2], double shares[2])
{
    const double *range = scanner->printer->angles;
    double measured[2];
    double angles[2] = { NAN, NAN };

    /* Rounding can put a point on the area's edge just beyond it. */
    for (int axis = 0; axis < 2; axis++) {
        double value = place[axis] * scanner->gain[axis] + scanner->offset[axis];
        measured[axis] = CLAMP(value, scanner->low[axis], scanner->high[axis]);
    }
    (void)calibration_map(scanner->calibration, measured, angles); /* NAN is in no range */
    for (int axis = 0; axis < 2; axis++)
        shares[axis] = (angles[axis] - range[0]) / (range[1] - range[0]);
}

bool scanner_refuse(const struct scanner *scanner, const double place[2], struct error *err)
{
    const double *range = scanner->printer->angles;
    double shares[2];
    scanner_aim(scanner, place, shares);
    int axis = fabs(shares[1] - 0.5) > fabs(shares[0] - 0.5);
    error_set(err,
              "at x = %.5g, y = %.5g mm the part needs %s = %.6g, and the mirrors go from %g to "
              "%g; make it smaller, or correct scanner.lowest_angle and highest_angle",
              place[0], place[1], axis == 0 ? "alpha" : "beta",
              range[0] + shares[axis] * (range[1] - range[0]), range[0], range[1]);
    if (scanner->calibration_name)
        error_name_file(err, scanner->calibration_name);
    return false;
}

/* How far the beam goes for a whole range of the mirror that moves it faster, at the rate here. */
static double span_at(const struct scanner *scanner, const double place[2], const double shares[2])
{
    struct box area = scanner_area(scanner);
    double slopes[2][2];
    for (int axis = 0; axis < 2; axis++) {
        double nudge =
            box_size(&area, axis) * (place[axis] > box_middle(&area, axis) ? -1e-4 : 1e-4);
        double beside[2] = { place[0], place[1] };
        beside[axis] += nudge;
        scanner_aim(scanner, beside, slopes[axis]);
        for (int mirror = 0; mirror < 2; mirror++)
            slopes[axis][mirror] = (slopes[axis][mirror] - shares[mirror]) / nudge;
    }
    double determinant = slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0];
    return fmax(hypot(slopes[0][0], slopes[1][0]), hypot(slopes[0][1], slopes[1][1]))
           / fabs(determinant);
}

struct scanner_probe scanner_probe(const struct scanner *scanner, const struct box *places)
{
    struct scanner_probe probe = { .least_margin = 0.5 };
    if (!scanner->calibration) {
        probe.widest_span = scanner->printer->field;
        return probe;
    }
    for (int row = 0; row <= PROBE_INTERVALS; row++) {
        for (int column = 0; column <= PROBE_INTERVALS; column++) {
            double place[2] = { places->low[0] + box_size(places, 0) * column / PROBE_INTERVALS,
                                places->low[1] + box_size(places, 1) * row / PROBE_INTERVALS };
            double shares[2];
            scanner_aim(scanner, place, shares);
            double margin = 0.5 - fmax(fabs(shares[0] - 0.5), fabs(shares[1] - 0.5));
            probe.least_margin = fmin(probe.least_margin, margin);
            probe.widest_span = fmax(probe.widest_span, span_at(scanner, place, shares));
        }
    }
    return probe;
}

void scanner_free(struct scanner *scanner)
{
    calibration_free(scanner->calibration);
}
