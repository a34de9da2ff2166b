#include "texture/walls.h"

#include <stdlib.h>

/* In pixels. */
#define MOST_MISFIT 0.45

enum {
    NORMAL_REACH = 16,
    FEWEST_KEPT_LAYERS = 64
};

static bool make_room(struct walls *walls)
{
    int count = MAX(walls->span, FEWEST_KEPT_LAYERS);
    walls->kept = array_new((size_t)count, sizeof *walls->kept);
    walls->kept_count = walls->kept ? count : 0;
    walls->has_failed |= !walls->kept;
    return walls->kept;
}

struct edges *walls_layer(struct walls *walls, int layer)
{
    if (layer < 0 || layer >= walls->surface->count)
        return NULL;
    const struct polylines *outline = &walls->surface->sections[layer].outline;
    if (outline->count == 0 || (!walls->kept && !make_room(walls)))
        return NULL;
    struct kept_layer *kept = &walls->kept[layer % walls->kept_count];
    if (kept->page != layer + 1) {
        bool is_built = edges_build(&kept->edges, outline);
        walls->has_failed |= !is_built;
        kept->page = is_built ? layer + 1 : 0;
    }
    return kept->page > 0 ? &kept->edges : NULL;
}

struct contact wall_nearest(struct edges *edges, struct xy point, struct xy facing, double reach)
{
    struct contact nearest = { 0 };
    double least = reach * reach;
    size_t count = edges ? edges_find(edges, point, point, reach, edges->found) : 0;
    for (size_t i = 0; i < count; i++) {
        const struct edge *edge = edges->found[i].edge;
        double squared = edge_squared_distance(edge, point);
        if (squared < least && xy_dot(edge_outward(edge), facing) >= 0) {
            least = squared;
            nearest = (struct contact){ edge, segment_nearest(edge->from, edge->to, point) };
        }
    }
    return nearest;
}

double wall_exit(struct edges *edges, struct xy point, struct xy direction, double least,
                 double most)
{
    if (!edges)
        return NAN;
    double nearest = NAN;
    size_t count = edges_find(edges, xy_step(point, direction, least),
                              xy_step(point, direction, most), 0, edges->found);
    for (size_t i = 0; i < count; i++) {
        const struct edge *edge = edges->found[i].edge;
        double before = xy_cross(direction, xy_sub(edge->from, point));
        double after = xy_cross(direction, xy_sub(edge->to, point));
        if (before > 0 || after <= 0)
            continue;
        struct xy crossing = xy_mix(edge->from, edge->to, before / (before - after));
        double way = xy_dot(xy_sub(crossing, point), direction);
        if (way >= least && way <= most && !(fabs(way) >= fabs(nearest)))
            nearest = way;
    }
    return nearest;
}

bool wall_encloses(struct edges *edges, struct xy point, double page_width)
{
    if (!edges)
        return false;
    struct xy beyond = { point.x < page_width / 2 ? -1 : page_width + 1, point.y };
    size_t count = edges_find(edges, point, beyond, 0, edges->found);
    bool is_inside = false;
    for (size_t i = 0; i < count; i++) {
        const struct edge *edge = edges->found[i].edge;
        if ((edge->from.y > point.y) == (edge->to.y > point.y))
            continue;
        double share = (point.y - edge->from.y) / (edge->to.y - edge->from.y);
        is_inside ^= (xy_mix(edge->from, edge->to, share).x < point.x) == (beyond.x < 0);
    }
    return is_inside;
}

static const struct edge *edge_before(const struct edges *edges, const struct edge *edge)
{
    if (edge->position > 0)
        return edge - 1;
    while (&edges->items[edge->next] > edge)
        edge++;
    return edge;
}

/* Moves along the outline, backwards if the way is negative. */
static struct contact walk(const struct edges *edges, struct contact from, double way)
{
    const struct edge *edge = from.edge;
    way += xy_dot(xy_sub(from.at, edge->from), edge->direction);
    while (way < 0) {
        edge = edge_before(edges, edge);
        way += edge->length;
    }
    while (way > edge->length) {
        way -= edge->length;
        edge = &edges->items[edge->next];
    }
    return (struct contact){ edge, xy_step(edge->from, edge->direction, way) };
}

static struct xy outward_of(struct xy tangent, const struct edge *edge)
{
    return xy_dot(tangent, tangent) > 0 ? xy_reversed(xy_left(xy_unit(tangent)))
                                        : edge_outward(edge);
}

struct xy wall_rough_normal(const struct edges *edges, struct contact contact, double reach)
{
    reach = MIN(reach, contact.edge->perimeter / 8);
    struct xy chord = xy_sub(walk(edges, contact, reach).at, walk(edges, contact, -reach).at);
    return outward_of(chord, contact.edge);
}

/* Least squares: the tangent at points[0], and how far the points are from a parabola or a line. */
static struct xy fit_tangent(const struct xy *points, int reach, bool may_bend, double *misfit)
{
    double count = 2 * reach + 1;
    double mean_square = reach * (reach + 1) / 3.0;
    struct xy sums[3] = { 0 };
    double bend_norm = 0;
    for (int i = -reach; i <= reach; i++) {
        double bend = i * i - mean_square;
        sums[0] = xy_step(sums[0], points[i], 1 / count);
        sums[1] = xy_step(sums[1], points[i], i / (count * mean_square));
        sums[2] = xy_step(sums[2], points[i], may_bend ? bend : 0);
        bend_norm += bend * bend;
    }
    struct xy along = xy_unit(sums[1]);
    *misfit = 0;
    for (int i = -reach; i <= reach; i++) {
        struct xy fitted = xy_step(sums[0], sums[2], (i * i - mean_square) / bend_norm);
        double aside = fabs(xy_cross(along, xy_sub(points[i], fitted)));
        *misfit = MAX(*misfit, aside);
    }
    return sums[1];
}

/* Long and centred is best. Beside a corner, a straight stretch to one side serves. */
static const struct {
    int middle;
    int reach;
} stretches[] = {
    { 0, NORMAL_REACH }, { 0, 10 }, { 7, 8 }, { -7, 8 }, { 0, 6 }, { 4, 4 }, { -4, 4 }, { 0, 3 },
};

struct xy wall_normal(const struct edges *edges, struct contact contact, double grain)
{
    struct xy points[2 * NORMAL_REACH + 1];
    double step = MIN(grain, contact.edge->perimeter / (3 * NORMAL_REACH));
    struct contact walker = walk(edges, contact, -step * NORMAL_REACH);
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        points[i] = walker.at;
        walker = walk(edges, walker, step);
    }
    struct xy tangent = { 0 };
    double misfit = INFINITY;
    for (size_t i = 0; i < COUNT_OF(stretches) && misfit > MOST_MISFIT * grain; i++) {
        int middle = stretches[i].middle;
        tangent =
            fit_tangent(points + NORMAL_REACH + middle, stretches[i].reach, middle == 0, &misfit);
    }
    return outward_of(tangent, contact.edge);
}

void walls_free(struct walls *walls)
{
    for (int i = 0; i < walls->kept_count; i++)
        edges_free(&walls->kept[i].edges);
    free(walls->kept);
}
