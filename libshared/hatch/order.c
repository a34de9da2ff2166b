#include "hatch/order.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/hot.h"

#define NO_END SIZE_MAX

static inline int cell_along(double offset, double cell_size, int count)
{
    double cell = offset / cell_size;
    return (int)CLAMP(cell, 0, count - 1);
}

static size_t *cell_at(const struct end_grid *grid, struct xy point)
{
    int column = cell_along(point.x - grid->origin.x, grid->cell_size, grid->columns);
    int row = cell_along(point.y - grid->origin.y, grid->cell_size, grid->rows);
    return &grid->cells[(size_t)row * grid->columns + column];
}

static bool fill_grid(struct end_grid *grid, const struct polylines *lines)
{
    size_t count = 2 * lines->count;
    if (!ARRAY_RESERVE(grid->ends, grid->end_capacity, count))
        return false;
    struct xy low = lines->points[0];
    struct xy high = low;
    for (size_t i = 0; i < count; i++) {
        const struct polyline *line = &lines->items[i / 2];
        struct xy point = lines->points[line->first + (i % 2) * (line->count - 1)];
        grid->ends[i].point = point;
        low = (struct xy){ MIN(low.x, point.x), MIN(low.y, point.y) };
        high = (struct xy){ MAX(high.x, point.x), MAX(high.y, point.y) };
    }
    struct xy size = xy_sub(high, low);
    grid->origin = low;
    grid->cell_size = sqrt(size.x * size.y / (double)count) + (size.x + size.y + 1) / (double)count;
    grid->columns = (int)(size.x / grid->cell_size) + 1;
    grid->rows = (int)(size.y / grid->cell_size) + 1;
    size_t cell_count = (size_t)grid->columns * grid->rows;
    if (!ARRAY_RESERVE(grid->cells, grid->cell_capacity, cell_count))
        return false;
    for (size_t i = 0; i < cell_count; i++)
        grid->cells[i] = NO_END;
    for (size_t i = count; i-- > 0;) {
        size_t *cell = cell_at(grid, grid->ends[i].point);
        grid->ends[i].next = *cell;
        *cell = i;
    }
    return true;
}

/* The nearest free end within the reach, searched for in growing rings of cells. */
static size_t nearest_end(const struct end_grid *grid, struct xy point, double reach)
{
    int column = cell_along(point.x - grid->origin.x, grid->cell_size, grid->columns);
    int row = cell_along(point.y - grid->origin.y, grid->cell_size, grid->rows);
    size_t nearest = NO_END;
    double least = reach * reach;
    for (int ring = 0; ring < MAX(grid->columns, grid->rows); ring++) {
        double clear = (ring - 1) * grid->cell_size;
        if (ring > 0 && clear * clear >= least)
            break;
        for (int y = MAX(row - ring, 0); y <= MIN(row + ring, grid->rows - 1); y++) {
            int stride = abs(y - row) == ring ? 1 : 2 * ring;
            for (int x = column - ring; x <= MIN(column + ring, grid->columns - 1); x += stride) {
                size_t end = x < 0 ? NO_END : grid->cells[(size_t)y * grid->columns + x];
                for (; end != NO_END; end = grid->ends[end].next) {
                    double squared = xy_squared_distance(grid->ends[end].point, point);
                    nearest = squared < least ? end : nearest;
                    least = MIN(squared, least);
                }
            }
        }
    }
    return nearest;
}

/* Copies a line from the given end on, and takes both of its ends out of the grid. */
static void take_line(struct end_grid *grid, const struct polylines *lines, size_t end, bool starts,
                      struct polylines *result)
{
    const struct polyline *line = &lines->items[end / 2];
    for (size_t i = 0; i < line->count; i++) {
        struct xy point = lines->points[line->first + (end % 2 ? line->count - 1 - i : i)];
        if (i == 0 && starts)
            polylines_start(result, point);
        else
            polylines_add(result, point);
    }
    for (size_t taken = end - end % 2; taken <= (end | 1); taken++) {
        size_t *link = cell_at(grid, grid->ends[taken].point);
        while (*link != taken)
            link = &grid->ends[*link].next;
        *link = grid->ends[taken].next;
        grid->ends[taken].next = taken;
    }
}

static void reverse_last(struct polylines *lines)
{
    struct xy *low = lines->points + lines->items[lines->count - 1].first;
    for (struct xy *high = lines->points + lines->point_count - 1; low < high; low++, high--) {
        struct xy point = *low;
        *low = *high;
        *high = point;
    }
}

/* Whether the last line gets away from its start, so that a way back there makes a loop. */
static bool leaves_start(const struct polylines *lines, double seam)
{
    size_t first = lines->items[lines->count - 1].first;
    for (size_t i = first; i < lines->point_count; i++) {
        if (!xy_is_within(lines->points[first], lines->points[i], seam))
            return true;
    }
    return false;
}

/* Adds fragments to the last line while there are any. Returns whether that has closed it. */
static bool extend_last(struct end_grid *grid, const struct polylines *fragments, double seam,
                        struct polylines *result)
{
    while (!result->has_failed) {
        struct xy start = result->points[result->items[result->count - 1].first];
        struct xy tip = result->points[result->point_count - 1];
        double gap = sqrt(xy_squared_distance(start, tip));
        bool can_close = gap <= seam && (gap < 1e-3 || leaves_start(result, seam));
        size_t end = nearest_end(grid, tip, can_close && leaves_start(result, seam) ? gap : seam);
        if (end == NO_END) {
            if (can_close)
                polylines_add(result, start);
            return can_close;
        }
        take_line(grid, fragments, end, false, result);
    }
    return true;
}

HOT_LOOP void polylines_chain(struct end_grid *grid, const struct polylines *fragments, double seam,
                              struct polylines *result)
{
    if (fragments->count > 0 && !fill_grid(grid, fragments))
        result->has_failed = true;
    for (size_t end = 0; end < 2 * fragments->count && !result->has_failed; end += 2) {
        bool is_taken = grid->ends[end].next == end;
        if (is_taken)
            continue;
        take_line(grid, fragments, end, true, result);
        if (!extend_last(grid, fragments, seam, result)) {
            reverse_last(result);
            extend_last(grid, fragments, seam, result);
            reverse_last(result);
        }
    }
}

HOT_LOOP void polylines_order(struct end_grid *grid, const struct polylines *lines,
                              struct xy *position, struct polylines *result)
{
    polylines_clear(result);
    if (lines->count > 0 && !fill_grid(grid, lines))
        result->has_failed = true;
    for (size_t i = 0; i < lines->count && !result->has_failed; i++) {
        size_t end = nearest_end(grid, *position, INFINITY);
        take_line(grid, lines, end, true, result);
        *position = grid->ends[end ^ 1].point;
    }
}

void end_grid_free(struct end_grid *grid)
{
    free(grid->cells);
    free(grid->ends);
}
