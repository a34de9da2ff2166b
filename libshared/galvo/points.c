#include "galvo/points.h"

#include "base/array.h"
#include "base/csv.h"
#include "base/input.h"
#include "base/number.h"
#include "base/point.h"

/* No place or angle is so large, and sums of squares of such numbers stay finite. */
#define LARGEST_NUMBER 1e15

static bool read_pair(const struct csv *csv, int first_column, double pair[2], struct error *err)
{
    for (int i = 0; i < 2; i++) {
        if (!csv_number(csv, first_column + i, &pair[i], err))
            return false;
        if (fabs(pair[i]) > LARGEST_NUMBER) {
            error_set(err, "%g is too large for a place or an angle", pair[i]);
            return csv_blame(csv, err);
        }
    }
    return true;
}

static bool map_row(const struct csv *csv, const struct calibration *calibration,
                    const double place[2], double angles[2], struct error *err)
{
    if (calibration_map(calibration, place, angles))
        return true;
    double low[2];
    double high[2];
    calibration_area(calibration, low, high);
    error_set(err,
              "(%.12g, %.12g) is outside the calibrated area, where x is %.12g to %.12g and y "
              "%.12g to %.12g; check its unit, or measure a larger grid",
              place[0], place[1], low[0], high[0], low[1], high[1]);
    return csv_blame(csv, err);
}

bool galvo_points_read(struct galvo_points *points, const char *path,
                       const struct calibration *calibration, struct error *err)
{
    static const struct csv_column columns[] = {
        { .name = "x" }, { .name = "y" }, { .name = "alpha" }, { .name = "beta" }, { 0 },
    };
    struct csv *csv;
    bool is_end = false;
    bool ok = csv_open(&csv, path, columns, err) && csv_check_same_unit(csv, 0, 1, err)
              && csv_next(csv, &is_end, err);
    while (ok && !is_end) {
        struct galvo_point point = { .line = csv_line(csv) };
        double mapped[2];
        ok = read_pair(csv, 0, point.place, err) && read_pair(csv, 2, point.angles, err)
             && (!calibration || map_row(csv, calibration, point.place, mapped, err))
             && (ARRAY_RESERVE(points->items, points->capacity, points->count + 1)
                 || FAIL_MEMORY(err))
             && csv_next(csv, &is_end, err);
        if (ok)
            points->items[points->count++] = point;
    }
    csv_free(csv);
    return ok && (points->count > 0 || FAIL_IN(err, input_name(path), "has no points"));
}

bool galvo_points_map(const struct calibration *calibration, const char *path, struct bytes *out,
                      struct error *err)
{
    static const struct csv_column columns[] = { { .name = "x" }, { .name = "y" }, { 0 } };
    struct csv *csv;
    bool is_end = false;
    bool ok = csv_open(&csv, path, columns, err) && csv_check_same_unit(csv, 0, 1, err)
              && csv_next(csv, &is_end, err);
    bytes_append_text(out, GALVO_HEADER);
    while (ok && !is_end) {
        double place[2];
        double angles[2];
        ok = read_pair(csv, 0, place, err) && map_row(csv, calibration, place, angles, err)
             && csv_next(csv, &is_end, err);
        if (ok)
            bytes_printf(out, "%.15g,%.15g,%.12g,%.12g\n", place[0], place[1],
                         number_tidy(angles[0]) + 0.0, number_tidy(angles[1]) + 0.0);
    }
    csv_free(csv);
    return ok;
}

void galvo_point_accuse(const struct galvo_point *point, const double expected[2],
                        struct error *err)
{
    const double *angles = point->angles;
    const double swapped[2] = { angles[1], angles[0] };
    bool looks_swapped = 4 * point_distance(swapped, expected) < point_distance(angles, expected);
    error_set(err,
              "line %d: the point (%g, %g) is wild: it has alpha %g and beta %g, where the others "
              "suggest %.5g and %.5g%s",
              point->line, point->place[0], point->place[1], angles[0], angles[1], expected[0],
              expected[1], looks_swapped ? ", so the two look swapped" : "");
}
