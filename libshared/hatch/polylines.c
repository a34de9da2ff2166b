#include "hatch/polylines.h"

#include <stdlib.h>

#include "base/hot.h"

#define SAME_POINT 2e-3

enum {
    /* Longer stretches are cut first, which keeps the work near linear on any shape. */
    LONGEST_STRETCH = 4096
};

void polylines_clear(struct polylines *lines)
{
    lines->count = 0;
    lines->point_count = 0;
}

void polylines_start(struct polylines *lines, struct xy point)
{
    if (lines->has_failed || !ARRAY_RESERVE(lines->items, lines->capacity, lines->count + 1)
        || !ARRAY_RESERVE(lines->points, lines->point_capacity, lines->point_count + 1)) {
        lines->has_failed = true;
        return;
    }
    lines->items[lines->count++] = (struct polyline){ lines->point_count, 0 };
    polylines_add(lines, point);
}

void polylines_continue(struct polylines *lines, struct xy point, double gap)
{
    if (lines->count == 0 || !xy_is_within(lines->points[lines->point_count - 1], point, gap))
        polylines_start(lines, point);
    else if (!xy_is_within(lines->points[lines->point_count - 1], point, SAME_POINT))
        polylines_add(lines, point);
}

/* The point furthest from the chord, or 0 if all are within the tolerance. */
static size_t find_furthest(const struct xy *points, size_t last, double tolerance)
{
    if (last < 2)
        return 0;
    struct xy chord = xy_sub(points[last], points[0]);
    double length = sqrt(xy_dot(chord, chord));
    struct xy along = { 1, 0 };
    if (length > 0)
        along = (struct xy){ chord.x / length, chord.y / length };
    double squares[LONGEST_STRETCH];
    double worst = 0;
#pragma omp simd reduction(max : worst)
    for (size_t i = 1; i < last; i++) {
        double x = points[i].x - points[0].x;
        double y = points[i].y - points[0].y;
        double aside = along.x * y - along.y * x;
        double beyond = fabs(along.x * x + along.y * y - length / 2) - length / 2;
        beyond = (beyond + fabs(beyond)) / 2;
        squares[i] = aside * aside + beyond * beyond;
        worst = MAX(squares[i], worst);
    }
    if (worst <= tolerance * tolerance)
        return 0;
    size_t furthest = 1;
    while (squares[furthest] < worst)
        furthest++;
    return furthest;
}

/* Writes what is kept after the first point, and returns where that ends. `out` trails `points`. */
HOT_LOOP static struct xy *keep_corners(const struct xy *points, size_t last, double tolerance,
                                        struct xy *out)
{
    size_t pending[LONGEST_STRETCH];
    size_t count = 0;
    for (size_t from = 0; from < last;) {
        if (count == 0)
            pending[count++] = MIN(from + LONGEST_STRETCH, last);
        size_t furthest = find_furthest(points + from, pending[count - 1] - from, tolerance);
        if (furthest > 0) {
            pending[count++] = from + furthest;
        } else {
            from = pending[--count];
            *out++ = points[from];
        }
    }
    return out;
}

void polylines_simplify(struct polylines *lines, double tolerance)
{
    size_t used = 0;
    for (size_t i = 0; i < lines->count; i++) {
        const struct xy *points = lines->points + lines->items[i].first;
        struct xy *kept = lines->points + used;
        kept[0] = points[0];
        size_t count =
            (size_t)(keep_corners(points, lines->items[i].count - 1, tolerance, kept + 1) - kept);
        if (count == 2 && xy_is_within(kept[0], kept[1], SAME_POINT))
            count = 1;
        lines->items[i] = (struct polyline){ used, count };
        used += count;
    }
    lines->point_count = used;
}

void polylines_free(struct polylines *lines)
{
    free(lines->items);
    free(lines->points);
}
