/*
 * Points and polylines in a page's own frame: x to the right and y down from its top left corner,
 * both in units of the smaller pitch.
 */
#ifndef LITHOPIPE_HATCH_POLYLINES_H
#define LITHOPIPE_HATCH_POLYLINES_H

#include <math.h>

#include "base/array.h"

#define SAME_POINT 2e-3

struct xy {
    double x;
    double y;
};

static inline struct xy xy_sub(struct xy a, struct xy b)
{
    return (struct xy){ a.x - b.x, a.y - b.y };
}

static inline struct xy xy_step(struct xy from, struct xy direction, double distance)
{
    return (struct xy){ from.x + direction.x * distance, from.y + direction.y * distance };
}

static inline struct xy xy_mix(struct xy a, struct xy b, double share)
{
    return xy_step(a, xy_sub(b, a), share);
}

static inline double xy_dot(struct xy a, struct xy b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double xy_cross(struct xy a, struct xy b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double xy_squared_distance(struct xy a, struct xy b)
{
    return xy_dot(xy_sub(a, b), xy_sub(a, b));
}

static inline bool xy_is_within(struct xy a, struct xy b, double distance)
{
    return xy_squared_distance(a, b) <= distance * distance;
}

/* The side on which an outline that runs in this direction has its solid. */
static inline struct xy xy_inward(struct xy direction)
{
    return (struct xy){ direction.y, -direction.x };
}

/* A closed line repeats its first point. */
struct polyline {
    size_t first;
    size_t count;
};

/* Zero-initialise it. It keeps its memory when it is cleared. */
struct polylines {
    struct polyline *items;
    size_t count;
    struct xy *points;
    size_t point_count;
    bool has_failed; /* memory ran out at some time, and points are missing */
    size_t capacity;
    size_t point_capacity;
};

void polylines_clear(struct polylines *lines);
void polylines_start(struct polylines *lines, struct xy point);

/* Adds to the last line. */
static inline void polylines_add(struct polylines *lines, struct xy point)
{
    if (lines->has_failed
        || !ARRAY_RESERVE(lines->points, lines->point_capacity, lines->point_count + 1)) {
        lines->has_failed = true;
        return;
    }
    lines->points[lines->point_count++] = point;
    lines->items[lines->count - 1].count++;
}

/* Adds to the last line if that ends within `gap`, and else starts one. */
static inline void polylines_continue(struct polylines *lines, struct xy point, double gap)
{
    if (lines->count == 0 || !xy_is_within(lines->points[lines->point_count - 1], point, gap))
        polylines_start(lines, point);
    else if (!xy_is_within(lines->points[lines->point_count - 1], point, SAME_POINT))
        polylines_add(lines, point);
}

void polylines_copy(const struct polylines *lines, struct polylines *copy);

/* Drops points, in place, so that no line moves by more than the tolerance (Douglas-Peucker). */
void polylines_simplify(struct polylines *lines, double tolerance);

void polylines_free(struct polylines *lines);

#endif
