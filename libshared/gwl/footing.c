#include "gwl/footing.h"

#include <stdlib.h>

#include "base/array.h"

#define MOST_CELLS 268435456.0

/* Keeps the ends of a voxel, and the cells next to it, on the map. */
#define BORDER 2

bool footing_create(struct footing *footing, const struct gwl_job *job, struct error *err)
{
    double widest = 0;
    double lowest = INFINITY;
    for (int i = 0; i < job->toolset.tools.count; i++) {
        if (job->adds[i]) {
            widest = fmax(widest, job->toolset.tools.items[i].width);
            lowest = fmin(lowest, job->toolset.tools.items[i].height);
        }
    }
    double pitch[3] = { fmax(widest, 0.01), fmax(widest, 0.01), fmin(lowest, job->top) };
    double span[3] = { box_size(&job->extent, 0), box_size(&job->extent, 1), job->top };
    double size[3];
    for (;;) {
        for (int axis = 0; axis < 3; axis++)
            size[axis] = ceil(span[axis] / pitch[axis]) + 2 * BORDER;
        if (size[0] * size[1] * size[2] <= MOST_CELLS)
            break;
        for (int axis = 0; axis < 3; axis++)
            pitch[axis] *= 1.25;
    }
    for (int axis = 0; axis < 3; axis++) {
        footing->low[axis] = (axis < 2 ? job->extent.low[axis] : 0) - BORDER * pitch[axis];
        footing->pitch[axis] = pitch[axis];
        footing->size[axis] = (long)size[axis];
    }
    footing->job = job;
    footing->bits = array_new((size_t)(size[0] * size[1] * size[2]) / 8 + 1, 1);
    return footing->bits || FAIL_MEMORY(err);
}

static long cell_of(const struct footing *footing, int axis, double position)
{
    long cell = (long)((position - footing->low[axis]) / footing->pitch[axis]);
    return CLAMP(cell, 1, footing->size[axis] - 2);
}

static bool touches(const struct footing *footing, long column, const long levels[2])
{
    long width = footing->size[0];
    for (long level = levels[0]; level <= levels[1]; level++) {
        long middle = level * width * footing->size[1] + column;
        for (long row = middle - width; row <= middle + width; row += width) {
            for (long bit = row - 1; bit <= row + 1; bit++) {
                if (footing->bits[bit / 8] >> bit % 8 & 1)
                    return true;
            }
        }
    }
    return false;
}

static void fill(struct footing *footing, long column, const long levels[2])
{
    for (long level = levels[0]; level <= levels[1]; level++) {
        size_t bit = (size_t)(level * footing->size[0] * footing->size[1] + column);
        footing->bits[bit / 8] |= (uint8_t)(1 << bit % 8);
    }
}

/* Goes along a line in steps of a cell, to cure it, or else until it touches something. */
static bool trace(struct footing *footing, const struct sheet *sheet, const struct job_lines *lines,
                  size_t line, bool cures)
{
    /* Voxels that only meet end to end must share a level. */
    double reach = footing->job->toolset.tools.items[sheet->tool].height * (cures ? 0.49 : 0.53);
    long levels[2] = { cell_of(footing, 2, sheet->z - reach),
                       cell_of(footing, 2, sheet->z + reach) };
    size_t last = lines->ends[line] - 1;
    for (size_t i = job_lines_start(lines, line); i <= last; i++) {
        const double *from = lines->points[i];
        const double *to = lines->points[MIN(i + 1, last)];
        double way[2] = { to[0] - from[0], to[1] - from[1] };
        long steps = 1 + (long)(MAX(fabs(way[0]), fabs(way[1])) / footing->pitch[0]);
        for (long step = 0; step < steps; step++) {
            double share = (double)step / (double)steps;
            long column = cell_of(footing, 1, from[1] + share * way[1]) * footing->size[0]
                          + cell_of(footing, 0, from[0] + share * way[0]);
            if (cures)
                fill(footing, column, levels);
            else if (touches(footing, column, levels))
                return true;
        }
    }
    return false;
}

void footing_cure(struct footing *footing, const struct sheet *sheet, const struct job_lines *lines,
                  size_t line)
{
    trace(footing, sheet, lines, line, true);
}

bool footing_settle(struct footing *footing, const struct sheet *sheet,
                    const struct job_lines *lines, struct error *err)
{
    if (!ARRAY_RESERVE(footing->is_held, footing->held_capacity, lines->count))
        return FAIL_MEMORY(err);
    for (size_t line = 0; line < lines->count; line++)
        footing->is_held[line] = false;
    bool is_grounded = gwl_touches_substrate(footing->job, sheet);

    /* To and fro, so that a hold spreads along a row of lines in one pass, whichever way. */
    bool has_changed = true;
    for (bool is_forward = true; has_changed; is_forward = !is_forward) {
        has_changed = false;
        for (size_t i = 0; i < lines->count; i++) {
            size_t line = is_forward ? i : lines->count - 1 - i;
            if (footing->is_held[line]
                || !(is_grounded || trace(footing, sheet, lines, line, false)))
                continue;
            footing_cure(footing, sheet, lines, line);
            footing->is_held[line] = true;
            has_changed = true;
        }
    }
    return true;
}

void footing_free(struct footing *footing)
{
    free(footing->bits);
    free(footing->is_held);
    *footing = (struct footing){ 0 };
}
