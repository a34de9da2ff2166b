#include "hatch/offset.h"

#include <stdlib.h>
#include <string.h>

#include "base/hot.h"

#define CLEARANCE 1e-7 /* so that a piece is not cut by the edges that it was made from */
#define FACING_COSINE (-0.7)
#define SEAM 0.3 /* pieces that end this near to each other are one line */
#define LONGEST_BATCH 80

enum {
    BATCH_SIZE = 8
};

bool remains_reserve(struct remains *remains, const struct edges *outline)
{
    return ARRAY_RESERVE(remains->ranges, remains->range_capacity, outline->count + 2)
           && ARRAY_RESERVE(remains->found, remains->found_capacity, outline->count + 1);
}

void remains_free(struct remains *remains)
{
    free(remains->ranges);
    free(remains->found);
}

/* Narrows the range to where start + share * rate lies between low and high. */
static inline void keep_between(struct share_range *range, double start, double rate, double low,
                                double high)
{
    if (fabs(rate) < 1e-12) {
        if (start <= low || start >= high)
            range->to = -INFINITY;
        return;
    }
    double inverse = 1 / rate;
    double a = (low - start) * inverse;
    double b = (high - start) * inverse;
    range->from = MAX(range->from, MIN(a, b));
    range->to = MIN(range->to, MAX(a, b));
}

/* Widens the range by where start + share * step lies within the radius of the origin. */
static inline void add_disc(struct share_range *range, struct xy start, struct xy step,
                            double radius)
{
    double squared = xy_dot(step, step);
    double aside = xy_cross(step, start);
    double room = radius * radius * squared - aside * aside;
    if (room <= 0)
        return;
    double middle = -xy_dot(start, step);
    double half = sqrt(room);
    range->from = MIN(range->from, (middle - half) / squared);
    range->to = MAX(range->to, (middle + half) / squared);
}

/* The part of a segment that is within the radius of an edge. False if there is none. */
static inline bool find_near(struct xy from, struct xy to, const struct edge *edge, double radius,
                             struct share_range *near)
{
    struct xy start = xy_sub(from, edge->from);
    struct xy step = xy_sub(to, from);
    start = (struct xy){ xy_dot(edge->direction, start), xy_cross(edge->direction, start) };
    step = (struct xy){ xy_dot(edge->direction, step), xy_cross(edge->direction, step) };
    if (fabs(start.y + step.y / 2) - fabs(step.y / 2) >= radius)
        return false;
    *near = (struct share_range){ -INFINITY, INFINITY };
    keep_between(near, start.y, step.y, -radius, radius);

    /* The edge's round ends do not matter if all that is near its line lies between them. */
    double first_x = start.x + step.x * MAX(near->from, 0);
    double last_x = start.x + step.x * MIN(near->to, 1);
    if (MIN(first_x, last_x) >= 0 && MAX(first_x, last_x) <= edge->length)
        return near->from < 1 && near->to > 0;
    keep_between(near, start.x, step.x, 0, edge->length);
    if (near->from >= near->to)
        *near = (struct share_range){ INFINITY, -INFINITY };
    add_disc(near, start, step, radius);
    add_disc(near, (struct xy){ start.x - edge->length, start.y }, step, radius);
    return near->from < 1 && near->to > 0;
}

static void remove_range(struct remains *remains, struct share_range cut)
{
    struct share_range *ranges = remains->ranges;
    size_t kept = 0;
    for (size_t i = 0; i < remains->count; i++) {
        struct share_range range = ranges[i];
        if (cut.from > range.from && cut.to < range.to) {
            memmove(ranges + i + 1, ranges + i, (remains->count++ - i) * sizeof *ranges);
            ranges[i].to = cut.from;
            ranges[i + 1].from = cut.to;
            return;
        }
        if (cut.from <= range.from)
            range.from = MAX(range.from, cut.to);
        else
            range.to = MIN(range.to, cut.from);
        if (range.from < range.to)
            ranges[kept++] = range;
    }
    remains->count = kept;
}

static bool are_neighbours(const struct edge *a, const struct edge *b, double most_way)
{
    double way = way_round(a, a->position + a->length / 2, b->position + b->length / 2);
    return a->line == b->line && way - (a->length + b->length) / 2 < most_way;
}

static void cut_by_found(const struct piece *piece, double depth, double slack, size_t found_count,
                         struct remains *remains)
{
    struct xy from = xy_step(piece->base[0], piece->inward[0], depth);
    struct xy to = xy_step(piece->base[1], piece->inward[1], depth);
    remains->ranges[0] = (struct share_range){ 0, 1 };
    remains->count = 1;
    remains->may_be_narrow = false;
    for (size_t i = 0; i < found_count; i++) {
        const struct edge *edge = remains->found[i].edge;
        double cosine = xy_dot(xy_inward(edge->direction), piece->inward[0]);
        double radius = depth * piece->depth_share - CLEARANCE;
        struct share_range near;
        if (edge == piece->edge
            || !find_near(from, to, edge, radius + (cosine < FACING_COSINE ? 2 * slack : 0), &near))
            continue;
        remove_range(remains, near);
        remains->may_be_narrow |= cosine < -0.01 || !are_neighbours(piece->edge, edge, depth);
        if (remains->count == 0 && (remains->may_be_narrow || slack == 0))
            return;
    }
}

HOT_LOOP void offset_cut(struct edges *outline, const struct piece *piece, double depth,
                         struct remains *remains)
{
    size_t count = edges_find(outline, piece_point(piece, depth, 0), piece_point(piece, depth, 1),
                              depth, remains->found);
    cut_by_found(piece, depth, 0, count, remains);
}

static bool visit_piece(const struct piece *piece, const struct offset *offset, size_t found_count,
                        struct remains *remains)
{
    cut_by_found(piece, offset->depth, offset->slack, found_count, remains);
    offset->visit(offset->context, piece, remains);
    return remains->count > 0;
}

/* The fan at an edge's end. Returns whether anything of it is left. */
static bool visit_fan(const struct edge *edge, struct xy last, const struct offset *offset,
                      size_t found_count, struct remains *remains)
{
    struct xy inward = xy_inward(edge->direction);
    double end = edge->position + edge->length;
    double cosine = xy_dot(inward, last);
    double most_squared_angle = MIN(8 * OFFSET_SAG / offset->depth, 0.5);
    int count = 1;
    double sine = 0;
    if (2 * (1 - cosine) > most_squared_angle) {
        double angle = atan2(xy_cross(inward, last), cosine);
        count = (int)ceil(angle / sqrt(most_squared_angle));
        cosine = cos(angle / count);
        sine = sin(angle / count);
    }
    struct piece piece = {
        edge, { edge->to, edge->to }, { inward, inward }, { end, end }, sqrt((1 + cosine) / 2),
    };
    bool is_left = false;
    for (int i = 1; i <= count; i++) {
        struct xy from = piece.inward[1];
        struct xy turned = { from.x * cosine - from.y * sine, from.x * sine + from.y * cosine };
        piece.inward[0] = from;
        piece.inward[1] = i == count ? last : turned;
        is_left |= visit_piece(&piece, offset, found_count, remains);
    }
    return is_left;
}

/* An edge moved inward, and how far from there another edge can cut it or its fan. */
struct moved_edge {
    struct edge *edge;
    struct xy from;
    struct xy to;
    double reach;
    bool has_fan;
};

static inline struct moved_edge move_edge(struct edges *outline, size_t index,
                                          const struct offset *offset)
{
    struct edge *edge = &outline->items[index];
    double depth = offset->depth;
    struct xy inward = xy_inward(edge->direction);
    struct xy next = xy_inward(outline->items[edge->next].direction);
    bool has_fan = xy_cross(inward, next) > 1e-9;
    double fan_size = has_fan * depth * sqrt(xy_squared_distance(inward, next));
    return (struct moved_edge){ edge, xy_step(edge->from, inward, depth),
                                xy_step(edge->to, inward, depth),
                                depth + 2 * offset->slack + fan_size, has_fan };
}

/* Takes some edges that follow each other, from *index on, and returns their number. */
static size_t take_batch(struct edges *outline, const struct offset *offset, size_t *index,
                         struct moved_edge *batch)
{
    size_t count = 0;
    for (double length = 0; *index < outline->count && count < BATCH_SIZE; (*index)++) {
        const struct edge *edge = &outline->items[*index];
        length += edge->length;
        if (count > 0 && (length > LONGEST_BATCH || edge->line != batch->edge->line))
            break;
        if (offset->depth < edge->spent_at)
            batch[count++] = move_edge(outline, *index, offset);
    }
    return count;
}

/* One search from the tree's root serves the whole batch. */
static void focus_on(struct edges *outline, const struct moved_edge *batch, size_t count)
{
    struct edge chord = { .from = batch->from, .direction = { 1, 0 } };
    struct xy step = xy_sub(batch[count - 1].to, chord.from);
    chord.length = sqrt(xy_dot(step, step));
    if (chord.length > CLEARANCE)
        chord.direction = (struct xy){ step.x / chord.length, step.y / chord.length };
    double squared = 0;
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        double from = edge_squared_distance(&chord, batch[i].from);
        double to = edge_squared_distance(&chord, batch[i].to);
        squared = MAX(squared, MAX(from, to));
        reach = MAX(reach, batch[i].reach);
    }
    box_tree_focus(&outline->tree, chord.from, batch[count - 1].to, reach + sqrt(squared));
}

static void visit_edge(struct edges *outline, const struct moved_edge *moved,
                       const struct offset *offset, struct remains *remains)
{
    struct edge *edge = moved->edge;
    const struct edge *next = &outline->items[edge->next];
    struct xy inward = xy_inward(edge->direction);
    const uint32_t *indices = NULL;
    size_t count = box_tree_find_focused(&outline->tree, moved->from, moved->to, inward,
                                         moved->reach, &indices);

    /* What lies wholly behind the edge, and behind the next one for a fan, can cut nothing. */
    struct xy last = moved->has_fan ? xy_inward(next->direction) : inward;
    size_t found_count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct edge *other = &outline->items[indices[i]];
        struct xy from = xy_sub(other->from, edge->to);
        struct xy to = xy_sub(other->to, edge->to);
        double ahead = MAX(MAX(xy_dot(from, inward), xy_dot(to, inward)),
                           MAX(xy_dot(from, last), xy_dot(to, last)));
        bool faces = MIN(xy_dot(other->direction, edge->direction),
                         xy_dot(xy_inward(other->direction), last))
                     < 0;
        remains->found[found_count].edge = other;
        found_count += (ahead > CLEARANCE / 2) | faces;
    }
    const struct piece piece = {
        edge,
        { edge->from, edge->to },
        { inward, inward },
        { edge->position, edge->position + edge->length },
        1,
    };
    bool is_left = visit_piece(&piece, offset, found_count, remains);
    if (moved->has_fan)
        is_left |= visit_fan(edge, last, offset, found_count, remains);

    /* With slack, the far side of a small hole cuts away what a greater depth still has. */
    if (!is_left && offset->slack == 0)
        edge->spent_at = offset->depth;
}

HOT_LOOP void offset_walk(struct edges *outline, const struct offset *offset,
                          struct remains *remains)
{
    for (size_t index = 0; index < outline->count;) {
        struct moved_edge batch[BATCH_SIZE];
        size_t count = take_batch(outline, offset, &index, batch);
        if (count > 0)
            focus_on(outline, batch, count);
        for (size_t i = 0; i < count; i++)
            visit_edge(outline, &batch[i], offset, remains);
    }
}

struct collection {
    double depth;
    struct polylines *lines;
};

static void collect_piece(void *context, const struct piece *piece, const struct remains *remains)
{
    const struct collection *collection = context;
    for (size_t i = 0; i < remains->count; i++) {
        struct share_range range = remains->ranges[i];
        polylines_continue(collection->lines, piece_point(piece, collection->depth, range.from),
                           SEAM);
        polylines_add(collection->lines, piece_point(piece, collection->depth, range.to));
    }
}

void offset_collect(struct edges *outline, double depth, struct remains *remains,
                    struct polylines *lines)
{
    struct collection collection = { depth, lines };
    const struct offset offset = { .depth = depth, .visit = collect_piece, .context = &collection };
    polylines_clear(lines);
    offset_walk(outline, &offset, remains);
}
