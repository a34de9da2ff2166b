#include "hatch/polylines.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/hot.h"

enum {
    /* Longer stretches are cut first, which keeps the work near linear on any shape. */
    LONGEST_STRETCH = 4096,
    PLACE_BITS = LONGEST_STRETCH - 1,
    LANES = 8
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

void polylines_copy(const struct polylines *lines, struct polylines *copy)
{
    polylines_clear(copy);
    for (const struct polyline *line = lines->items; line < lines->items + lines->count; line++) {
        polylines_start(copy, lines->points[line->first]);
        for (size_t i = 1; i < line->count; i++)
            polylines_add(copy, lines->points[line->first + i]);
    }
}

/* Counted from its first point, where single precision is ample and doubles the lanes. */
struct stretch {
    float x[LONGEST_STRETCH + LANES];
    float y[LONGEST_STRETCH + LANES];
};

/* Floats above 0 are ordered as their bits are, so one maximum finds a distance and its place. */
union ranking {
    float squared;
    int32_t bits;
};

/* The point furthest from the chord, or 0 if all are within the tolerance. */
static inline int find_furthest(const float *xs, const float *ys, int last, float tolerance)
{
    if (last < 2)
        return 0;
    float chord_x = xs[last] - xs[0];
    float chord_y = ys[last] - ys[0];
    float scale = chord_x * chord_x + chord_y * chord_y; /* of the squares below */
    float half = scale / 2;
    if (scale < 1e-12F) {
        chord_x = scale = 1;
        chord_y = 0;
    }
    int32_t lanes[LANES] = { 0 };
    for (int first = 1; first < last; first += LANES) {
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            int i = first + lane;
            float x = xs[i] - xs[0];
            float y = ys[i] - ys[0];
            float aside = chord_x * y - chord_y * x;
            float beyond = fabsf(chord_x * x + chord_y * y - half) - half;
            beyond = (beyond + fabsf(beyond)) / 2;
            int32_t bits = (union ranking){ aside * aside + beyond * beyond }.bits;
            bits = ((bits | PLACE_BITS) - i) & -(i < last);
            lanes[lane] = MAX(lanes[lane], bits);
        }
    }
    int32_t worst = 0;
#pragma omp simd reduction(max : worst)
    for (int lane = 0; lane < LANES; lane++)
        worst = MAX(worst, lanes[lane]);
    if ((union ranking){ .bits = worst | PLACE_BITS }.squared <= tolerance * tolerance * scale)
        return 0;
    return ~worst & PLACE_BITS;
}

/* Writes what is kept after the first point, and returns where that ends. `out` trails `points`. */
HOT_LOOP static struct xy *keep_corners(const struct xy *points, int last, float tolerance,
                                        struct xy *out)
{
    struct stretch stretch;
    for (int i = 0; i <= last; i++) {
        stretch.x[i] = (float)(points[i].x - points[0].x);
        stretch.y[i] = (float)(points[i].y - points[0].y);
    }
    for (int lane = 1; lane < LANES; lane++)
        stretch.x[last + lane] = stretch.y[last + lane] = 0;
    int pending[LONGEST_STRETCH];
    pending[0] = last;
    for (int from = 0, count = 1; count > 0;) {
        int furthest =
            find_furthest(stretch.x + from, stretch.y + from, pending[count - 1] - from, tolerance);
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
        struct xy *end = kept + 1;
        for (size_t from = 0, last = lines->items[i].count - 1; from < last;
             from += LONGEST_STRETCH)
            end = keep_corners(points + from, (int)MIN(last - from, LONGEST_STRETCH),
                               (float)tolerance, end);
        size_t count = (size_t)(end - kept);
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
