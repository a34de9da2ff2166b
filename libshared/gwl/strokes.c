#include "gwl/strokes.h"

#include <stdlib.h>

#include "base/array.h"

void strokes_clear(struct strokes *lines)
{
    lines->count = 0;
    lines->point_count = 0;
}

bool strokes_add_point(struct strokes *lines, const double point[2])
{
    if (!ARRAY_RESERVE(lines->points, lines->point_capacity, lines->point_count + 1))
        return false;
    lines->points[lines->point_count][0] = point[0];
    lines->points[lines->point_count++][1] = point[1];
    return true;
}

bool strokes_end(struct strokes *lines)
{
    if (lines->point_count == strokes_start(lines, lines->count))
        return true;
    if (!ARRAY_RESERVE(lines->ends, lines->capacity, lines->count + 1))
        return false;
    lines->ends[lines->count++] = lines->point_count;
    return true;
}

bool strokes_copy_line(const struct strokes *lines, size_t line, struct strokes *target)
{
    for (size_t i = strokes_start(lines, line); i < lines->ends[line]; i++) {
        if (!strokes_add_point(target, lines->points[i]))
            return false;
    }
    return strokes_end(target);
}

/* Adds the point of the segment that has this coordinate on the axis. */
static bool add_crossing(struct strokes *lines, const double from[2], const double to[2], int axis,
                         double value)
{
    double point[2];
    double share = (value - from[axis]) / (to[axis] - from[axis]);
    point[axis] = value;
    point[!axis] = from[!axis] + share * (to[!axis] - from[!axis]);
    return strokes_add_point(lines, point);
}

static bool clip_segment(const double from[2], const double to[2], int axis, double low,
                         double high, struct strokes *result)
{
    double entry = CLAMP(from[axis], low, high);
    double leaving = CLAMP(to[axis], low, high);
    bool starts_inside = entry == from[axis];
    bool ends_inside = leaving == to[axis];

    /* Only touching the band from outside must not leave a dot. */
    if (entry == leaving && !(starts_inside && ends_inside))
        return strokes_end(result);
    bool is_open = result->point_count > strokes_start(result, result->count);
    if (!is_open
        && !(starts_inside ? strokes_add_point(result, from)
                           : add_crossing(result, from, to, axis, entry)))
        return false;
    if (ends_inside)
        return strokes_add_point(result, to);
    return add_crossing(result, from, to, axis, leaving) && strokes_end(result);
}

bool strokes_clip(const struct strokes *lines, int axis, double low, double high,
                  struct strokes *result)
{
    strokes_clear(result);
    bool ok = true;
    for (size_t line = 0; ok && line < lines->count; line++) {
        size_t first = strokes_start(lines, line);
        const double *start = lines->points[first];
        if (lines->ends[line] == first + 1 && start[axis] >= low && start[axis] <= high)
            ok = strokes_add_point(result, start);
        for (size_t i = first + 1; ok && i < lines->ends[line]; i++)
            ok = clip_segment(lines->points[i - 1], lines->points[i], axis, low, high, result);
        ok = ok && strokes_end(result);
    }
    return ok;
}

void strokes_free(struct strokes *lines)
{
    free(lines->ends);
    free(lines->points);
    *lines = (struct strokes){ 0 };
}
