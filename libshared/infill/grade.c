#include "infill/grade.h"

#include <stdlib.h>

#include "infill/field.h"

/* With the smoothing, a value is then the mean over about a cell. A lattice can follow no finer. */
#define BINS_PER_CELL 3.0

static bool bin_levels(struct bins *bins, const struct infill_part *part, int from_level,
                       struct error *err)
{
    struct runs image = { 0 };
    float *values = malloc((size_t)part->first.grid.width * sizeof *values);
    bool ok = values || FAIL_MEMORY(err);
    for (int layer = 0; ok && layer < part->levels.count; layer++) {
        ok = tape_read(&part->levels, layer, &image, err);
        for (int y = 0; ok && y < image.height; y++) {
            struct row row = runs_row(&image, y);
            for (const uint32_t *step = row.begin; step < row.end; step++) {
                int level = step_value(*step) - 1;
                if (level < from_level)
                    continue;
                for (int x = step_column(step[0]); x < step_column(step[1]); x++)
                    values[x] = (float)level;
                bins_add(bins, layer, y, step_column(step[0]), step_column(step[1]), values);
            }
        }
    }
    free(values);
    runs_free(&image);
    return ok;
}

static bool fill_bins(struct grade *grade, const struct infill_request *request,
                      const struct infill_part *part, struct error *err)
{
    enum unit unit = part->first.unit;
    double cell = sqrt(length_in(request->cells[0], unit) * length_in(request->cells[1], unit));
    const char *path = infill_field_path(request);
    if (!bins_start(&grade->bins, &part->first, part->solid.count, cell / BINS_PER_CELL))
        return FAIL_MEMORY(err);
    if (!(path ? field_bin(&grade->bins, path, part, &grade->unit, err)
               : bin_levels(&grade->bins, part, request->from_level, err)))
        return false;
    if (!bins_finish(&grade->bins))
        return FAIL_MEMORY(err);
    grade->range[0] = path ? grade->bins.range[0] : request->from_level;
    grade->range[1] = path ? grade->bins.range[1] : part->highest_level;
    return true;
}

bool grade_open(struct grade *grade, const struct infill_request *request,
                const struct infill_part *part, const struct box *bounds, struct error *err)
{
    grade->varies = request->grade;
    grade->axis = infill_grade_axis(request);
    grade->first = part->first;
    grade->unit = part->first.unit;
    if (!grade->varies)
        return true;
    if (grade->axis >= 0) {
        grade->range[0] = bounds->low[grade->axis];
        grade->range[1] = bounds->high[grade->axis];
    } else if (!fill_bins(grade, request, part, err)) {
        return false;
    }
    for (int end = 0; end < 2 && request->range[end].is_given; end++)
        grade->range[end] = length_in(request->range[end], grade->unit);

    /* The means are floats, so a constant field comes out with a little noise. */
    double least_span = 1e-5 * fmax(fabs(grade->range[0]), fabs(grade->range[1]));
    if (fabs(grade->range[1] - grade->range[0]) > least_span)
        return true;
    if (request->range[0].is_given)
        return FAIL_MISUSE(err, "the two ends of --range are the same");
    return FAIL(err, "--grade %s is %g all through what is filled, so nothing would vary",
                request->grade, grade->range[0]);
}

void grade_span(const struct grade *grade, int layer, int row, int left, int right, float *values)
{
    const struct layer *first = &grade->first;
    if (grade->axis < 0) {
        bins_read(&grade->bins, layer, row, left, right, values);
        return;
    }
    const double starts[3] = { grid_x(&first->grid, 0), grid_y(&first->grid, row),
                               first->z + layer * first->dz };
    float start = (float)starts[grade->axis];
    float slope = grade->axis == 0 ? (float)first->grid.dx : 0;
    for (int x = left; x < right; x++)
        values[x] = start + slope * (float)x;
}

void grade_free(struct grade *grade)
{
    free(grade->bins.items);
}
