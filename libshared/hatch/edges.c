#include "hatch/edges.h"

#include <stdlib.h>

#define NEGLIGIBLE 1e-7
#define NOWHERE (-1e30) /* the half size of an empty box */

enum {
    LEAF_SIZE = 4
};

static void add_line(struct edges *edges, const struct polylines *lines, size_t line)
{
    const struct xy *points = lines->points + lines->items[line].first;
    size_t first = edges->count;
    double position = 0;
    for (size_t i = 1; i < lines->items[line].count; i++) {
        struct xy step = xy_sub(points[i], points[i - 1]);
        double length = sqrt(xy_dot(step, step));
        if (length < NEGLIGIBLE)
            continue;
        edges->items[edges->count] = (struct edge){
            .from = points[i - 1],
            .to = points[i],
            .direction = { step.x / length, step.y / length },
            .length = length,
            .position = position,
            .spent_at = INFINITY,
            .line = line,
        };
        edges->count++;
        position += length;
    }
    for (size_t i = first; i < edges->count; i++) {
        edges->items[i].perimeter = position;
        edges->items[i].next = i + 1 < edges->count ? i + 1 : first;
    }
}

static inline struct edge_box box_around(struct xy a, struct xy b)
{
    return (struct edge_box){ xy_mix(a, b, 0.5), { fabs(a.x - b.x) / 2, fabs(a.y - b.y) / 2 } };
}

static struct edge_box boxes_united(struct edge_box a, struct edge_box b)
{
    if (a.half.x < 0 || b.half.x < 0)
        return a.half.x < 0 ? b : a;
    struct xy low = { MIN(a.middle.x - a.half.x, b.middle.x - b.half.x),
                      MIN(a.middle.y - a.half.y, b.middle.y - b.half.y) };
    struct xy high = { MAX(a.middle.x + a.half.x, b.middle.x + b.half.x),
                       MAX(a.middle.y + a.half.y, b.middle.y + b.half.y) };
    return box_around(low, high);
}

bool edges_build(struct edges *edges, const struct polylines *lines)
{
    edges->count = 0;
    edges->first_leaf = 1;
    while (edges->first_leaf * LEAF_SIZE < lines->point_count)
        edges->first_leaf *= 2;
    if (!ARRAY_RESERVE(edges->items, edges->capacity, lines->point_count)
        || !ARRAY_RESERVE(edges->found, edges->found_capacity, lines->point_count)
        || !ARRAY_RESERVE(edges->boxes, edges->box_capacity, 2 * edges->first_leaf))
        return false;
    for (size_t i = 0; i < lines->count; i++)
        add_line(edges, lines, i);
    struct edge_box *leaves = edges->boxes + edges->first_leaf;
    for (size_t i = 0; i < edges->first_leaf; i++)
        leaves[i] = (struct edge_box){ .half = { NOWHERE, NOWHERE } };
    for (size_t i = 0; i < edges->count; i++) {
        struct edge_box box = box_around(edges->items[i].from, edges->items[i].to);
        leaves[i / LEAF_SIZE] = boxes_united(leaves[i / LEAF_SIZE], box);
    }
    for (size_t i = edges->first_leaf - 1; i > 0; i--)
        edges->boxes[i] = boxes_united(edges->boxes[2 * i], edges->boxes[2 * i + 1]);
    return true;
}

struct probe {
    struct edge_box box;
    struct xy normal; /* zero for a point */
    double reach;
};

static inline bool may_reach(const struct probe *probe, const struct edge_box *box)
{
    struct xy offset = xy_sub(box->middle, probe->box.middle);
    double x = fabs(offset.x) - box->half.x - probe->box.half.x;
    double y = fabs(offset.y) - box->half.y - probe->box.half.y;
    double aside = fabs(xy_dot(offset, probe->normal)) - fabs(probe->normal.x) * box->half.x
                   - fabs(probe->normal.y) * box->half.y;

    /* Twice the gap, or 0 where there is none, with no branch. */
    x += fabs(x);
    y += fabs(y);
    return (int)(x * x + y * y <= 4 * probe->reach * probe->reach) & (int)(aside <= probe->reach);
}

size_t edges_find(const struct edges *edges, struct xy from, struct xy to, double reach,
                  struct found_edge *found)
{
    struct probe probe = { .box = box_around(from, to), .reach = reach };
    double length = sqrt(xy_squared_distance(from, to));
    if (length > NEGLIGIBLE)
        probe.normal = (struct xy){ (to.y - from.y) / length, (from.x - to.x) / length };
    size_t pending[64];
    size_t pending_count = 1;
    size_t count = 0;
    pending[0] = 1;
    while (pending_count > 0) {
        size_t node = pending[--pending_count];
        if (node < edges->first_leaf) {
            pending[pending_count] = 2 * node + 1;
            pending_count += may_reach(&probe, &edges->boxes[2 * node + 1]);
            pending[pending_count] = 2 * node;
            pending_count += may_reach(&probe, &edges->boxes[2 * node]);
            continue;
        }
        size_t first = (node - edges->first_leaf) * LEAF_SIZE;
        for (size_t i = first; i < MIN(first + LEAF_SIZE, edges->count); i++) {
            struct edge_box box = box_around(edges->items[i].from, edges->items[i].to);
            found[count].edge = &edges->items[i];
            count += may_reach(&probe, &box);
        }
    }
    return count;
}

double edge_squared_distance(const struct edge *edge, struct xy point)
{
    double along = xy_dot(xy_sub(point, edge->from), edge->direction);
    return xy_squared_distance(point,
                               xy_step(edge->from, edge->direction, CLAMP(along, 0, edge->length)));
}

bool edges_come_within(struct edges *edges, struct xy point, double reach)
{
    size_t count = edges_find(edges, point, point, reach, edges->found);
    for (size_t i = 0; i < count; i++) {
        if (edge_squared_distance(edges->found[i].edge, point) <= reach * reach)
            return true;
    }
    return false;
}

struct inscribed edges_inscribe(struct edges *edges, struct xy point, struct xy inward,
                                double most_radius)
{
    /* The largest disc holds all smaller ones. */
    struct xy centre = xy_step(point, inward, most_radius);
    size_t count = edges_find(edges, centre, centre, most_radius, edges->found);
    struct inscribed disc = { .radius = most_radius };
    for (size_t i = 0; i < count; i++) {
        const struct edge *edge = edges->found[i].edge;
        struct xy offset = xy_sub(edge->from, point);
        double ahead = xy_dot(offset, inward);
        if (ahead > NEGLIGIBLE && xy_dot(offset, offset) < 2 * ahead * disc.radius)
            disc = (struct inscribed){ xy_dot(offset, offset) / (2 * ahead), edge, edge->from };

        struct xy normal = xy_inward(edge->direction);
        double height = -xy_dot(offset, normal);
        double closing = 1 - xy_dot(normal, inward);
        if (height <= NEGLIGIBLE || height >= closing * disc.radius)
            continue;
        double radius = height / closing;
        double along = xy_dot(xy_sub(xy_step(point, inward, radius), edge->from), edge->direction);
        if (along >= 0 && along <= edge->length)
            disc = (struct inscribed){ radius, edge, xy_step(edge->from, edge->direction, along) };
    }
    return disc;
}

void edges_free(struct edges *edges)
{
    free(edges->items);
    free(edges->boxes);
    free(edges->found);
}
