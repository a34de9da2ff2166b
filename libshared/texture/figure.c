#include "texture/figure.h"

#define OWN_WALL_COSINE 0.5 /* a wall that turns further from the root's is another */
#define LEAST_ENTRY_COSINE 0.25
#define ROUGHNESS 1.0 /* pixels: within this of the root's tangent, walls are not told apart */
#define ON_FACE 0.1   /* pixels: this near to a wall's face, rounding decides the side */

/* Carries a stroke on into the wall, but not past its middle. */
static struct xy sink_foot(struct edges *edges, struct xy foot, struct xy toward, struct xy outward,
                           double depth)
{
    struct xy way = xy_unit(xy_sub(foot, toward));
    double cosine = -xy_dot(way, outward);
    double length = depth / MAX(cosine, LEAST_ENTRY_COSINE);
    double through = wall_exit(edges, foot, way, ON_FACE, 2 * length);
    return xy_step(foot, way, isnan(through) ? length : through / 2);
}

bool figure_draw(struct figure *figure, struct walls *walls, const struct shape *shape,
                 const struct texture *texture, int layer)
{
    const struct sliced_surface *surface = walls->surface;
    struct edges *edges = walls_layer(walls, layer);
    double length = texture->length / surface->pixel;
    double depth = texture->depth / surface->pixel;
    double heading = (texture->direction + texture->angle) * DEGREE;
    struct xy axis = { cos(heading), sin(heading) };
    struct xy outward = { cos(texture->direction * DEGREE), sin(texture->direction * DEGREE) };
    struct xy root = surface_from_model(surface, texture->root);
    figure->shape = shape;
    figure->layer = layer;
    figure->root = root;
    figure->outward = outward;
    for (int i = 0; i < shape->count; i++) {
        struct xy at = { shape->points[i].at.x * length, shape->points[i].at.y * length };
        struct xy point = xy_step(xy_step(root, axis, at.x), xy_left(axis), at.y);
        if (shape_has_foot_at(shape, i) && at.y != 0) {
            /* The wall curves away from its tangent, and the foot has to follow it. */
            double reach = fabs(at.y) + surface->grain;
            point = xy_step(root, xy_left(outward), at.y);
            double way = wall_exit(edges, point, outward, -reach, reach);
            if (isnan(way))
                return false;
            point = xy_step(point, outward, way);
        }
        figure->visible[i] = figure->points[i] = point;
    }
    for (int i = 0; i < shape->count; i++) {
        if (!shape_has_foot_at(shape, i))
            continue;
        struct xy toward = figure->visible[shape->points[i].starts_stroke ? i + 1 : i - 1];
        figure->points[i] = sink_foot(edges, figure->visible[i], toward, outward, depth);
        /* A slanted stroke can graze a wall that curves away, and never get into it. */
        if (depth > ON_FACE && !wall_encloses(edges, figure->points[i], surface->page.x))
            return false;
    }
    return true;
}

/* Cuts a segment down to what is at least `height` out from the root. False if nothing is. */
static bool keep_ahead(const struct figure *figure, double height, struct xy *from, struct xy *to)
{
    double first = xy_dot(xy_sub(*from, figure->root), figure->outward) - height;
    double second = xy_dot(xy_sub(*to, figure->root), figure->outward) - height;
    if (first < 0 && second < 0)
        return false;
    if (first < 0 || second < 0)
        *(first < 0 ? from : to) = xy_mix(*from, *to, first / (first - second));
    return true;
}

static bool comes_near(const struct figure *figure, const struct edge *edge, double clearance,
                       double roughness)
{
    struct xy from = edge->from;
    struct xy to = edge->to;
    if (xy_dot(edge_outward(edge), figure->outward) > OWN_WALL_COSINE
        || !keep_ahead(figure, roughness, &from, &to))
        return false;
    for (int i = 1; i < figure->shape->count; i++) {
        if (!figure->shape->points[i].starts_stroke
            && segments_squared_distance(figure->visible[i - 1], figure->visible[i], from, to)
                   <= clearance * clearance)
            return true;
    }
    return false;
}

/* Whether a stroke goes into the solid through this edge, anywhere but at its foot. */
static bool enters(const struct figure *figure, const struct edge *edge, double roughness)
{
    const struct shape *shape = figure->shape;
    for (int i = 1; i < shape->count; i++) {
        struct xy from = figure->visible[i - 1];
        struct xy to = figure->visible[i];
        if (shape->points[i].starts_stroke || !segments_cross(from, to, edge->from, edge->to))
            continue;
        bool ends_at_foot = shape_has_foot_at(shape, i);
        if (!ends_at_foot && !shape_has_foot_at(shape, i - 1))
            return true;
        struct xy way = ends_at_foot ? xy_sub(from, to) : xy_sub(to, from);
        if (xy_dot(way, edge_outward(edge)) < 0
            && edge_squared_distance(edge, ends_at_foot ? to : from) > roughness * roughness)
            return true;
    }
    return false;
}

int figure_layers_near(const struct sliced_surface *surface, double clearance)
{
    return (int)CLAMP(floor(clearance / surface->rise + 0.5), 1, surface->count);
}

bool figure_meets_wall(const struct figure *figure, struct walls *walls, double clearance)
{
    const struct sliced_surface *surface = walls->surface;
    int furthest = 0;
    for (int i = 0; i < figure->shape->count; i++)
        furthest =
            figure->shape->points[i].at.x > figure->shape->points[furthest].at.x ? i : furthest;
    struct xy tip = figure->visible[furthest];
    double girth = 0;
    for (int i = 0; i < figure->shape->count; i++)
        girth = fmax(girth, segment_squared_distance(figure->root, tip, figure->visible[i]));

    double roughness = ROUGHNESS * surface->grain;
    int layers = figure_layers_near(surface, clearance);
    for (int step = -layers; step <= layers; step++) {
        struct edges *edges = walls_layer(walls, figure->layer + step);
        double height = fmax(fabs((double)step) - 0.5, 0) * surface->rise;
        double room = sqrt(fmax(clearance * clearance - height * height, 0));
        size_t count =
            edges ? edges_find(edges, figure->root, tip, sqrt(girth) + room, edges->found) : 0;
        for (size_t i = 0; i < count; i++) {
            const struct edge *edge = edges->found[i].edge;
            if (comes_near(figure, edge, room, roughness)
                || (step == 0 && enters(figure, edge, roughness)))
                return true;
        }

        /* A tip that lies on a floor or under a ceiling is part of it. */
        if (height <= MAX(clearance, surface->rise / 2)
            && wall_encloses(edges, tip, surface->page.x))
            return true;
    }
    return false;
}
