#include "morph/brush.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/hot.h"

enum {
    FRACTION_BITS = 36,
    MOST_STEPS = 1 << 22
};

int radius_in_steps(double radius, double pitch)
{
    return (int)fmin(radius * (1 + RADIUS_TOLERANCE) / pitch, MOST_STEPS);
}

static bool shape_brush(struct brush *brush, const struct disc *disc, int most_reach)
{
    int reach = MIN(radius_in_steps(disc->radius, disc->dy), most_reach);
    if (!ARRAY_RESERVE(brush->half_widths, brush->half_width_capacity, 2 * (size_t)reach + 1))
        return false;
    double radius = disc->radius * (1 + RADIUS_TOLERANCE);
    for (int row = 0; row <= reach; row++) {
        double height = row * disc->dy;
        double half_width = sqrt(fmax((radius - height) * (radius + height), 0)) / disc->dx;
        int64_t fixed = (int64_t)(fmin(half_width, MOST_STEPS) * (double)(1LL << FRACTION_BITS));
        brush->half_widths[reach + row] = fixed;
        brush->half_widths[reach - row] = fixed;
    }
    brush->reach = reach;
    return true;
}

/* Rows count from the strip's top. */
struct side {
    const int32_t *edges;
    int height;
    int first_row; /* the rows to paint */
    int row_count;
};

static inline int64_t reach_from(const struct brush *brush, const int32_t *edges, int source,
                                 int row)
{
    return edges[source] * ((int64_t)1 << FRACTION_BITS)
           + brush->half_widths[brush->reach + source - row];
}

/*
 * A disc is convex, so the row that reaches furthest never moves up as the painted row moves down.
 * Rows are settled coarsely first, and each then searches only between its neighbours' sources.
 */
static void find_sources(const struct brush *brush, const struct side *side, int *sources)
{
    int top_stride = 1;
    while (top_stride < brush->reach)
        top_stride *= 2;
    for (int stride = top_stride; stride > 0; stride /= 2) {
        bool is_top = stride == top_stride;
        for (int i = is_top ? 0 : stride; i < side->row_count; i += is_top ? stride : 2 * stride) {
            int row = side->first_row + i;
            int low = MAX(row - brush->reach, 0);
            int high = MIN(row + brush->reach, side->height - 1);
            if (!is_top)
                low = MAX(low, sources[i - stride]);
            if (!is_top && i + stride < side->row_count)
                high = MIN(high, sources[i + stride]);
            int best = low;
            int64_t furthest = reach_from(brush, side->edges, low, row);
            for (int source = low + 1; source <= high; source++) {
                int64_t reach = reach_from(brush, side->edges, source, row);
                best = reach > furthest ? source : best;
                furthest = MAX(reach, furthest);
            }
            sources[i] = best;
        }
    }
}

static bool is_beyond(const int32_t *edges, int height, int limit)
{
    int least = INT32_MAX;
    for (int i = 0; i < height; i++)
        least = MIN(least, edges[i]);
    return least >= limit;
}

/* Leaves in `grown` how far the side reaches in each painted row. */
static void grow_side(const struct brush *brush, const struct side *side, int limit, int *grown)
{
    if (is_beyond(side->edges, side->height, limit)) {
        for (int i = 0; i < side->row_count; i++)
            grown[i] = limit;
        return;
    }
    find_sources(brush, side, grown);
    for (int i = 0; i < side->row_count; i++) {
        int64_t reach = reach_from(brush, side->edges, grown[i], side->first_row + i);
        grown[i] = (int)(reach >> FRACTION_BITS);
    }
}

HOT_LOOP bool brush_paint(struct brush *brush, const struct strips *strips, const struct disc *disc,
                          struct bitmap *bitmap)
{
    const struct extent *window = &bitmap->window;
    int most_reach = MAX(window->bottom, strips->extent.bottom) + 1;
    size_t most_rows = (size_t)(window->bottom - window->top) + 1;
    if (!shape_brush(brush, disc, most_reach)
        || !ARRAY_RESERVE(brush->sources[0], brush->source_capacities[0], most_rows)
        || !ARRAY_RESERVE(brush->sources[1], brush->source_capacities[1], most_rows))
        return false;
    int *lefts = brush->sources[0];
    int *rights = brush->sources[1];
    for (size_t i = 0; i < strips->count; i++) {
        const struct strip *strip = &strips->items[i];
        int top = MAX(strip->top - brush->reach, window->top);
        int bottom = MIN(strip->top + strip->height + brush->reach, window->bottom);
        struct side side = { strips->lefts + strip->start, strip->height, top - strip->top,
                             bottom - top };
        grow_side(brush, &side, -window->left, lefts);
        side.edges = strips->rights + strip->start;
        grow_side(brush, &side, window->right, rights);
        for (int y = top; y < bottom; y++)
            bitmap_paint(bitmap, y, -lefts[y - top], rights[y - top]);
    }
    return true;
}

void brush_free(struct brush *brush)
{
    free(brush->half_widths);
    free(brush->sources[0]);
    free(brush->sources[1]);
    *brush = (struct brush){ 0 };
}
