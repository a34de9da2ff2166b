#include "hatch/fill.h"

#include <stdlib.h>
#include <string.h>

#include "base/hot.h"

#define SHORTEST_GAP 0.5

enum {
    MOST_FOR_INSERTION = 200
};

/* x runs along the lines, and y counts them. */
static inline struct xy to_ruling(const struct ruling *ruling, struct xy point)
{
    struct xy offset = xy_sub(point, ruling->anchor);
    return (struct xy){ xy_dot(ruling->direction, offset),
                        xy_cross(ruling->direction, offset) / ruling->spacing };
}

static inline struct xy from_ruling(const struct ruling *ruling, long line, double along)
{
    struct xy base =
        xy_step(ruling->anchor, xy_inward(ruling->direction), -(double)line * ruling->spacing);
    return xy_step(base, ruling->direction, along);
}

/* Marks the part of a segment within `reach` of each line, or with no reach its crossings. */
static bool mark_segment(struct filler *filler, struct xy a, struct xy b, double reach)
{
    struct xy low = a.y < b.y ? a : b;
    struct xy high = a.y < b.y ? b : a;
    long first = (long)ceil(low.y - reach);
    long end = (long)ceil(high.y + reach);
    if (!ARRAY_RESERVE(filler->marks, filler->capacity, filler->count + (size_t)(end - first)))
        return false;
    double slope = high.y > low.y ? (high.x - low.x) / (high.y - low.y) : 0;
    for (long line = first; line < end; line++) {
        double bottom = (double)line - reach;
        double top = (double)line + reach;
        double from = bottom > low.y ? low.x + (bottom - low.y) * slope : low.x;
        double to = top < high.y ? low.x + (top - low.y) * slope : high.x;
        filler->marks[filler->count++] =
            (struct fill_mark){ line, MIN(from, to), reach > 0 ? MAX(from, to) : NAN };
    }
    return true;
}

static int compare_marks(const void *first, const void *second)
{
    const struct fill_mark *a = first;
    const struct fill_mark *b = second;
    return (a->from > b->from) - (a->from < b->from);
}

static void sort_line(struct fill_mark *marks, size_t count)
{
    if (count > MOST_FOR_INSERTION) {
        qsort(marks, count, sizeof *marks, compare_marks);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        struct fill_mark mark = marks[i];
        size_t place = i;
        for (; place > 0 && marks[place - 1].from > mark.from; place--)
            marks[place] = marks[place - 1];
        marks[place] = mark;
    }
}

/* Leaves `starts` at the end of each line's marks. Returns the number of lines, or 0 on failure. */
static size_t group_by_line(struct filler *filler)
{
    long first = filler->marks[0].line;
    long last = first;
    for (size_t i = 0; i < filler->count; i++) {
        first = MIN(first, filler->marks[i].line);
        last = MAX(last, filler->marks[i].line);
    }
    size_t line_count = (size_t)(last - first) + 1;
    if (!ARRAY_RESERVE(filler->starts, filler->start_capacity, line_count + 1)
        || !ARRAY_RESERVE(filler->sorted, filler->sorted_capacity, filler->count))
        return 0;
    memset(filler->starts, 0, (line_count + 1) * sizeof *filler->starts);
    for (size_t i = 0; i < filler->count; i++)
        filler->starts[filler->marks[i].line - first + 1]++;
    for (size_t i = 0; i < line_count; i++)
        filler->starts[i + 1] += filler->starts[i];
    for (size_t i = 0; i < filler->count; i++)
        filler->sorted[filler->starts[filler->marks[i].line - first]++] = filler->marks[i];
    return line_count;
}

/* A stretch with no rim beside it is all core or none, so one point of it decides. */
static void draw_line(const struct fill_mark *marks, size_t count, struct edges *outline,
                      double depth, const struct ruling *ruling, struct polylines *result)
{
    bool is_inside = false;
    bool is_drawing = false;
    double end = 0;
    for (const struct fill_mark *mark = marks; mark < marks + count; mark++) {
        bool is_crossing = isnan(mark->to);
        is_inside ^= is_crossing;
        if (is_drawing && !is_crossing) {
            struct xy middle = from_ruling(ruling, mark->line, (end + mark->from) / 2);
            if (mark->from <= end + SHORTEST_GAP
                || (is_inside && !edges_come_within(outline, middle, depth))) {
                end = MAX(end, mark->to);
                continue;
            }
        }
        if (is_drawing)
            polylines_add(result, from_ruling(ruling, mark->line, end));
        is_drawing = !is_crossing;
        if (is_drawing) {
            polylines_start(result, from_ruling(ruling, mark->line, mark->from));
            end = mark->to;
        }
    }
    if (is_drawing)
        polylines_add(result, from_ruling(ruling, marks->line, end));
}

HOT_LOOP bool fill_core(struct filler *filler, struct edges *outline, const struct polylines *rim,
                        double depth, const struct ruling *ruling, struct polylines *result)
{
    filler->count = 0;
    for (size_t i = 0; i < rim->count; i++) {
        const struct xy *points = rim->points + rim->items[i].first;
        for (size_t k = 1; k < rim->items[i].count; k++) {
            if (!mark_segment(filler, to_ruling(ruling, points[k - 1]),
                              to_ruling(ruling, points[k]), ruling->reach / ruling->spacing))
                return false;
        }
    }
    if (filler->count == 0)
        return true;
    for (size_t i = 0; i < outline->count; i++) {
        const struct edge *edge = &outline->items[i];
        if (!mark_segment(filler, to_ruling(ruling, edge->from), to_ruling(ruling, edge->to), 0))
            return false;
    }
    size_t line_count = group_by_line(filler);
    for (size_t i = 0, start = 0; i < line_count; start = filler->starts[i++]) {
        sort_line(filler->sorted + start, filler->starts[i] - start);
        draw_line(filler->sorted + start, filler->starts[i] - start, outline, depth - OFFSET_SAG,
                  ruling, result);
    }
    return line_count > 0;
}

void filler_free(struct filler *filler)
{
    free(filler->marks);
    free(filler->sorted);
    free(filler->starts);
}
