#include "gwl/lines.h"

#include <stdlib.h>

#include "base/array.h"

void job_lines_clear(struct job_lines *lines)
{
    lines->count = 0;
    lines->point_count = 0;
}

bool job_lines_add_point(struct job_lines *lines, const double point[2])
{
    if (!ARRAY_RESERVE(lines->points, lines->point_capacity, lines->point_count + 1))
        return false;
    lines->points[lines->point_count][0] = point[0];
    lines->points[lines->point_count++][1] = point[1];
    return true;
}

bool job_lines_end(struct job_lines *lines)
{
    if (lines->point_count == job_lines_start(lines, lines->count))
        return true;
    if (!ARRAY_RESERVE(lines->ends, lines->capacity, lines->count + 1))
        return false;
    lines->ends[lines->count++] = lines->point_count;
    return true;
}

bool job_lines_copy_line(const struct job_lines *lines, size_t line, struct job_lines *target)
{
    for (size_t i = job_lines_start(lines, line); i < lines->ends[line]; i++) {
        if (!job_lines_add_point(target, lines->points[i]))
            return false;
    }
    return job_lines_end(target);
}

/* Adds the point of the segment that has this coordinate on the axis. */
static bool add_crossing(struct job_lines *lines, const double from[2], const double to[2],
                         int axis, double value)
{
    double point[2];
    double share = (value - from[axis]) / (to[axis] - from[axis]);
    point[axis] = value;
    point[!axis] = from[!axis] + share * (to[!axis] - from[!axis]);
    return job_lines_add_point(lines, point);
}

static bool clip_segment(const double from[2], const double to[2], int axis, double low,
                         double high, struct job_lines *result)
{
    double entry = CLAMP(from[axis], low, high);
    double leaving = CLAMP(to[axis], low, high);
    bool starts_inside = entry == from[axis];
    bool ends_inside = leaving == to[axis];

    /* Only touching the band from outside must not leave a dot. */
    if (entry == leaving && !(starts_inside && ends_inside))
        return job_lines_end(result);
    bool is_open = result->point_count > job_lines_start(result, result->count);
    if (!is_open
        && !(starts_inside ? job_lines_add_point(result, from)
                           : add_crossing(result, from, to, axis, entry)))
        return false;
    if (ends_inside)
        return job_lines_add_point(result, to);
    return add_crossing(result, from, to, axis, leaving) && job_lines_end(result);
}

bool job_lines_clip(const struct job_lines *lines, int axis, double low, double high,
                    struct job_lines *result)
{
    job_lines_clear(result);
    bool ok = true;
    for (size_t line = 0; ok && line < lines->count; line++) {
        size_t first = job_lines_start(lines, line);
        const double *start = lines->points[first];
        if (lines->ends[line] == first + 1 && start[axis] >= low && start[axis] <= high)
            ok = job_lines_add_point(result, start);
        for (size_t i = first + 1; ok && i < lines->ends[line]; i++)
            ok = clip_segment(lines->points[i - 1], lines->points[i], axis, low, high, result);
        ok = ok && job_lines_end(result);
    }
    return ok;
}

void job_lines_free(struct job_lines *lines)
{
    free(lines->ends);
    free(lines->points);
    *lines = (struct job_lines){ 0 };
}
