#include "hatch/edges.h"

#include <stdlib.h>

#include "base/hot.h"

#define NEGLIGIBLE 1e-7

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

HOT_LOOP bool edges_build(struct edges *edges, const struct polylines *lines)
{
    edges->count = 0;
    if (!ARRAY_RESERVE(edges->items, edges->capacity, lines->point_count)
        || !ARRAY_RESERVE(edges->found, edges->found_capacity, lines->point_count)
        || !box_tree_begin(&edges->tree, lines->point_count))
        return false;
    for (size_t i = 0; i < lines->count; i++)
        add_line(edges, lines, i);
    for (size_t i = 0; i < edges->count; i++)
        box_tree_add(&edges->tree, edges->items[i].from, edges->items[i].to);
    box_tree_finish(&edges->tree);
    return true;
}

size_t edges_find(struct edges *edges, struct xy from, struct xy to, double reach,
                  struct found_edge *found)
{
    const uint32_t *indices = NULL;
    size_t count = box_tree_find(&edges->tree, from, to, reach, &indices);
    for (size_t i = 0; i < count; i++)
        found[i].edge = &edges->items[indices[i]];
    return count;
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

HOT_LOOP struct inscribed edges_inscribe(struct edges *edges, struct xy point, struct xy inward,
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
    box_tree_free(&edges->tree);
    free(edges->found);
}
