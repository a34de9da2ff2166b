#include "scanread/mirrors.h"

#include <math.h>
#include <string.h>

#include "base/array.h"

/* As shares of the calibrated area's sides. */
#define SETTLED 1e-7
#define DIFFERENCE_STEP 1e-5

/* As a share of the mirrors' range: rounding to 12 bits can carry a point over the area's edge. */
#define EDGE_ALLOWANCE (1.0 / 4095)

enum {
    MOST_ITERATIONS = 40,
    START_CELLS = 16
};

static bool shares_at(const struct mirrors *mirrors, const double point[2], double shares[2])
{
    const double *range = mirrors->machine->laser.angles;
    double angles[2];
    if (!calibration_map(mirrors->calibration, point, angles))
        return false;
    for (int axis = 0; axis < 2; axis++)
        shares[axis] = (angles[axis] - range[0]) / (range[1] - range[0]);
    return true;
}

static double side(const struct mirrors *mirrors, int axis)
{
    return mirrors->high[axis] - mirrors->low[axis];
}

static bool update_inverse(struct mirrors *mirrors)
{
    double slope[2][2];
    for (int axis = 0; axis < 2; axis++) {
        double step = DIFFERENCE_STEP * side(mirrors, axis);
        double beside[2] = { mirrors->point[0], mirrors->point[1] };
        double shares[2];
        if (beside[axis] + step > mirrors->high[axis])
            step = -step;
        beside[axis] += step;
        if (!shares_at(mirrors, beside, shares))
            return false;
        for (int mirror = 0; mirror < 2; mirror++)
            slope[mirror][axis] = (shares[mirror] - mirrors->shares[mirror]) / step;
    }
    double determinant = slope[0][0] * slope[1][1] - slope[0][1] * slope[1][0];
    if (!isnormal(determinant))
        return false;
    mirrors->inverse[0][0] = slope[1][1] / determinant;
    mirrors->inverse[0][1] = -slope[0][1] / determinant;
    mirrors->inverse[1][0] = -slope[1][0] / determinant;
    mirrors->inverse[1][1] = slope[0][0] / determinant;
    return true;
}

/* Starts from the nearest node of a coarse grid. */
static bool restart(struct mirrors *mirrors, const double wanted[2])
{
    double least = INFINITY;
    for (int node = 0; node < START_CELLS * START_CELLS; node++) {
        const int cell[2] = { node % START_CELLS, node / START_CELLS };
        double point[2];
        double shares[2];
        for (int axis = 0; axis < 2; axis++)
            point[axis] =
                mirrors->low[axis] + (cell[axis] + 0.5) / START_CELLS * side(mirrors, axis);
        if (!shares_at(mirrors, point, shares))
            return false;
        double distance = hypot(shares[0] - wanted[0], shares[1] - wanted[1]);
        if (distance < least) {
            least = distance;
            memcpy(mirrors->point, point, sizeof point);
            memcpy(mirrors->shares, shares, sizeof shares);
        }
    }
    return update_inverse(mirrors);
}

/*
 * Newton's method, held inside the area. Samples lie close together, so the last Jacobian serves
 * until it fails to settle in two steps.
 */
static bool solve(struct mirrors *mirrors, const double wanted[2], double solution[2])
{
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        if (iteration >= 2 && !update_inverse(mirrors))
            return false;
        const double miss[2] = { wanted[0] - mirrors->shares[0], wanted[1] - mirrors->shares[1] };
        double inside[2];
        bool has_settled = true;
        for (int axis = 0; axis < 2; axis++) {
            solution[axis] = mirrors->point[axis] + mirrors->inverse[axis][0] * miss[0]
                             + mirrors->inverse[axis][1] * miss[1];
            inside[axis] = CLAMP(solution[axis], mirrors->low[axis], mirrors->high[axis]);
            has_settled &=
                fabs(inside[axis] - mirrors->point[axis]) <= SETTLED * side(mirrors, axis);
        }
        if (has_settled)
            return fabs(miss[0]) <= EDGE_ALLOWANCE && fabs(miss[1]) <= EDGE_ALLOWANCE;
        memcpy(mirrors->point, inside, sizeof inside);
        if (!shares_at(mirrors, inside, mirrors->shares))
            return false;
    }
    return false;
}

static double mm_per_unit(const struct mirrors *mirrors, int axis)
{
    const struct machine *machine = mirrors->machine;
    return machine->laser.calibrates_pixels ? panel_pitch(&machine->mask.panel, axis) : 1;
}

bool mirrors_open(struct mirrors *mirrors, const struct machine *machine,
                  const char *calibration_path, struct error *err)
{
    double field = machine->laser.field;
    *mirrors = (struct mirrors){ .machine = machine, .sweep = { field, field } };
    if (!calibration_path)
        return true;
    if (!calibration_load(&mirrors->calibration, calibration_path, err))
        return false;
    calibration_area(mirrors->calibration, mirrors->low, mirrors->high);
    for (int axis = 0; axis < 2; axis++)
        mirrors->point[axis] = mirrors->low[axis] + side(mirrors, axis) / 2;
    if (!shares_at(mirrors, mirrors->point, mirrors->shares) || !update_inverse(mirrors))
        return FAIL_IN(err, calibration_path, "gives several places the same angles");
    for (int mirror = 0; mirror < 2; mirror++)
        mirrors->sweep[mirror] = hypot(mirrors->inverse[0][mirror] * mm_per_unit(mirrors, 0),
                                       mirrors->inverse[1][mirror] * mm_per_unit(mirrors, 1));
    return true;
}

bool mirrors_place(struct mirrors *mirrors, const double shares[2], double place[2],
                   struct error *err)
{
    const struct laser_printer *printer = &mirrors->machine->laser;
    if (!mirrors->calibration) {
        for (int axis = 0; axis < 2; axis++) {
            double offset = (shares[printer->swaps_axes ? 1 - axis : axis] - 0.5) * printer->field;
            place[axis] =
                laser_field_middle(printer, axis) + (printer->mirrors[axis] ? -offset : offset);
        }
        return true;
    }
    if (!solve(mirrors, shares, place)
        && !(restart(mirrors, shares) && solve(mirrors, shares, place))) {
        double span = printer->angles[1] - printer->angles[0];
        return FAIL(err,
                    "the beam is lit at alpha %.6g, beta %.6g, outside the calibrated area; give "
                    "the calibration that the job was made for",
                    printer->angles[0] + shares[0] * span, printer->angles[0] + shares[1] * span);
    }
    if (printer->calibrates_pixels) {
        place[0] = (place[0] + 0.5) * mm_per_unit(mirrors, 0);
        place[1] = printer->bed[1] - (place[1] + 0.5) * mm_per_unit(mirrors, 1);
    }
    return true;
}

void mirrors_free(struct mirrors *mirrors)
{
    calibration_free(mirrors->calibration);
}
