#include "hatch/fill.h"

#include <stdlib.h>
#include <string.h>

#include "base/hot.h"

#define SHORTEST_GAP 0.5

enum {
    MOST_FOR_INSERTION = 2000,
    PLACES_PER_MARK = 16 /* of a mean line */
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

/* Marks fall into bins, either by their line or by their place along it. */
struct bins {
    bool is_by_line;
    long first_line;
    double left;
    double scale;
    size_t count;
};

static inline size_t bin_of(const struct bins *bins, const struct fill_mark *mark)
{
    return (size_t)(bins->is_by_line ? mark->line - bins->first_line
                                     : (long)((mark->from - bins->left) * bins->scale));
}

/* Keeps the order within a bin, and leaves `starts` at the end of each. */
static inline void distribute(struct filler *filler, struct bins bins,
                              const struct fill_mark *marks, struct fill_mark *result)
{
    size_t *starts = filler->starts;
    size_t count = filler->count;
    memset(starts, 0, (bins.count + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[bin_of(&bins, &marks[i]) + 1]++;
    for (size_t i = 0; i < bins.count; i++)
        starts[i + 1] += starts[i];
    for (size_t i = 0; i < count; i++)
        result[starts[bin_of(&bins, &marks[i])]++] = marks[i];
}

/*
 * Leaves each line's marks nearly in order, and `starts` at their end. Returns the number of lines,
 * or 0 on failure.
 */
static size_t group_by_line(struct filler *filler)
{
    long first = filler->marks[0].line;
    long last = first;
    double left = INFINITY;
    double right = -INFINITY;
    for (size_t i = 0; i < filler->count; i++) {
        first = MIN(first, filler->marks[i].line);
        last = MAX(last, filler->marks[i].line);
        left = MIN(left, filler->marks[i].from);
        right = MAX(right, filler->marks[i].from);
    }
    size_t line_count = (size_t)(last - first) + 1;
    size_t place_count = PLACES_PER_MARK * (filler->count / line_count + 1);
    const struct bins lines = { .is_by_line = true, .first_line = first, .count = line_count };
    const struct bins places = { .left = left,
                                 .scale = (double)(place_count - 1) / (right - left + 1),
                                 .count = place_count };
    if (!ARRAY_RESERVE(filler->starts, filler->start_capacity, MAX(line_count, place_count) + 1)
        || !ARRAY_RESERVE(filler->spare, filler->spare_capacity, filler->count))
        return 0;
    distribute(filler, places, filler->marks, filler->spare);
    distribute(filler, lines, filler->spare, filler->marks);
    return line_count;
}

/* The stretches that were found to be core, line after line and from left to right. */
struct known_core {
    struct fill_mark *next; /* that the current line may still touch */
    struct fill_mark *end;
    struct edges *outline;
    double depth;
};

/*
 * A stretch with no rim beside it is all core or none, so one point of it decides. Where the lines'
 * reaches meet, so does the core of the line before, which saves a search.
 */
static bool is_core(struct known_core *known, const struct ruling *ruling, struct fill_mark stretch)
{
    struct fill_mark *next = known->next;
    while (next < known->end
           && (next->line < stretch.line - 1
               || (next->line < stretch.line && next->to < stretch.from + SHORTEST_GAP)))
        next++;
    known->next = next;
    bool touches = next < known->end && next->line < stretch.line
                   && next->from < stretch.to - SHORTEST_GAP
                   && 2 * ruling->reach >= ruling->spacing;
    struct xy middle = from_ruling(ruling, stretch.line, (stretch.from + stretch.to) / 2);
    if (!touches && edges_come_within(known->outline, middle, known->depth))
        return false;
    *known->end++ = stretch;
    return true;
}

static void draw_line(const struct fill_mark *marks, size_t count, struct known_core *known,
                      const struct ruling *ruling, struct polylines *result)
{
    bool is_inside = false;
    bool is_drawing = false;
    double end = 0;
    for (const struct fill_mark *mark = marks; mark < marks + count; mark++) {
        bool is_crossing = isnan(mark->to);
        is_inside ^= is_crossing;
        if (is_drawing && !is_crossing) {
            const struct fill_mark stretch = { mark->line, end, mark->from };
            if (mark->from <= end + SHORTEST_GAP
                || (is_inside && is_core(known, ruling, stretch))) {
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
    struct known_core known = { filler->spare, filler->spare, outline, depth - OFFSET_SAG };
    for (size_t i = 0, start = 0; i < line_count; start = filler->starts[i++]) {
        sort_line(filler->marks + start, filler->starts[i] - start);
        draw_line(filler->marks + start, filler->starts[i] - start, &known, ruling, result);
    }
    return line_count > 0;
}

void filler_free(struct filler *filler)
{
    free(filler->marks);
    free(filler->spare);
    free(filler->starts);
}
