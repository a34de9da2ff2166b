#include "texture/crowd.h"

#include <stdlib.h>

#include "texture/voronoi.h"

/* In pixels: how far from a wall an old texture may begin and be rooted in it. */
#define ROOT_REACH 8

/* The member's lines are the last. */
static void enclose(const struct polylines *lines, struct member *member)
{
    size_t first = lines->items[member->first_line].first;
    struct xy low = lines->points[first];
    struct xy high = low;
    for (size_t i = first; i < lines->point_count; i++) {
        low = (struct xy){ MIN(low.x, lines->points[i].x), MIN(low.y, lines->points[i].y) };
        high = (struct xy){ MAX(high.x, lines->points[i].x), MAX(high.y, lines->points[i].y) };
    }
    member->middle = xy_mix(low, high, 0.5);
    member->radius = sqrt(xy_squared_distance(low, high)) / 2;
    member->line_count = lines->count - member->first_line;
}

static void locate(const struct crowd *crowd, const struct member *member, float at[3])
{
    at[0] = (float)member->middle.x;
    at[1] = (float)member->middle.y;
    at[2] = (float)(member->layer * crowd->rise);
}

static void add_member(struct crowd *crowd, const struct member *member)
{
    float at[3];
    locate(crowd, member, at);
    buckets_add(&crowd->buckets, at);
    crowd->members[crowd->count++] = *member;
    crowd->largest_radius = MAX(crowd->largest_radius, member->radius);
}

/* The stream does not say which way a texture faces, but the wall at its first point does. */
static void add_old_line(struct crowd *crowd, struct walls *walls, int layer,
                         const struct xy *points, size_t count)
{
    struct member member = { .layer = layer, .root = points[0], .first_line = crowd->lines.count };
    struct edges *edges = walls_layer(walls, layer);
    double grain = walls->surface->grain;
    struct xy heading = xy_sub(points[count > 1], points[0]);
    struct contact contact = wall_nearest(edges, points[0], heading, ROOT_REACH * grain);
    if (contact.edge) {
        member.root = contact.at;
        member.outward = wall_normal(edges, contact, grain);
    }
    polylines_start(&crowd->lines, points[0]);
    for (size_t i = 1; i < count; i++)
        polylines_add(&crowd->lines, points[i]);
    if (crowd->lines.has_failed)
        return;
    enclose(&crowd->lines, &member);
    add_member(crowd, &member);
}

bool crowd_start(struct crowd *crowd, struct walls *walls, size_t most_more, double reach,
                 struct error *err)
{
    const struct sliced_surface *surface = walls->surface;
    size_t most = most_more;
    for (int layer = 0; layer < surface->count; layer++)
        most += surface->sections[layer].textures.count;
    crowd->rise = surface->rise;
    if (!ARRAY_RESERVE(crowd->members, crowd->capacity, most)
        || !buckets_reset(&crowd->buckets, reach, surface->page, most))
        return FAIL_MEMORY(err);
    for (int layer = 0; layer < surface->count; layer++) {
        const struct polylines *old = &surface->sections[layer].textures;
        for (size_t i = 0; i < old->count; i++)
            add_old_line(crowd, walls, layer, old->points + old->items[i].first,
                         old->items[i].count);
    }
    return true;
}

/* Whether all of a member is behind the face that the other stands on. */
static bool lies_behind(const struct polylines *lines, const struct member *member,
                        const struct member *other)
{
    for (size_t i = member->first_line; i < member->first_line + member->line_count; i++) {
        const struct xy *points = lines->points + lines->items[i].first;
        for (size_t k = 0; k < lines->items[i].count; k++) {
            if (xy_dot(xy_sub(points[k], other->root), other->outward) >= 0)
                return false;
        }
    }
    return true;
}

/* Such textures have the wall between them, and cannot fuse however thin it is. */
static bool stand_back_to_back(const struct polylines *lines, const struct member *a,
                               const struct member *b)
{
    return xy_dot(a->outward, b->outward) < OPPOSED_COSINE && lies_behind(lines, a, b)
           && lies_behind(lines, b, a);
}

static bool lines_come_within(const struct polylines *lines, size_t a, size_t b, double squared)
{
    const struct xy *first = lines->points + lines->items[a].first;
    const struct xy *second = lines->points + lines->items[b].first;
    size_t first_count = lines->items[a].count;
    size_t second_count = lines->items[b].count;

    /* A dot is a segment from its point to itself. */
    for (size_t i = first_count > 1; i < first_count; i++) {
        for (size_t k = second_count > 1; k < second_count; k++) {
            if (segments_squared_distance(first[i - (i > 0)], first[i], second[k - (k > 0)],
                                          second[k])
                < squared)
                return true;
        }
    }
    return false;
}

static bool come_within(const struct crowd *crowd, const struct member *a, const struct member *b,
                        double gap)
{
    double height = (a->layer - b->layer) * crowd->rise;
    double squared = gap * gap - height * height;
    if (squared <= 0 || !xy_is_within(a->middle, b->middle, a->radius + b->radius + sqrt(squared))
        || stand_back_to_back(&crowd->lines, a, b))
        return false;
    for (size_t i = a->first_line; i < a->first_line + a->line_count; i++) {
        for (size_t k = b->first_line; k < b->first_line + b->line_count; k++) {
            if (lines_come_within(&crowd->lines, i, k, squared))
                return true;
        }
    }
    return false;
}

static bool has_neighbour(struct crowd *crowd, const struct member *member, double gap)
{
    float at[3];
    locate(crowd, member, at);
    double rounding = 1;
    double reach = member->radius + crowd->largest_radius + gap + rounding;
    size_t count = buckets_find(&crowd->buckets, at, reach);
    for (size_t i = 0; i < count; i++) {
        const struct member *other = &crowd->members[crowd->buckets.found[i]];
        if (other != member && come_within(crowd, member, other, gap))
            return true;
    }
    return false;
}

bool crowd_admit(struct crowd *crowd, const struct figure *figure, double gap)
{
    struct polylines *lines = &crowd->lines;
    struct member member = {
        .layer = figure->layer,
        .root = figure->root,
        .outward = figure->outward,
        .first_line = lines->count,
    };
    size_t point_count = lines->point_count;
    for (int i = 0; i < figure->shape->count; i++) {
        if (figure->shape->points[i].starts_stroke)
            polylines_start(lines, figure->points[i]);
        else
            polylines_add(lines, figure->points[i]);
    }
    if (lines->has_failed)
        return false;
    enclose(lines, &member);
    if (has_neighbour(crowd, &member, gap)) {
        lines->count = member.first_line;
        lines->point_count = point_count;
        return false;
    }
    add_member(crowd, &member);
    return true;
}

bool crowd_presses(struct crowd *crowd, size_t index, double gap)
{
    /* Near ones are tried first, since a wide search in a dense crowd is slow. */
    double distance = 1 / crowd->buckets.cubes.per_unit;
    while (!has_neighbour(crowd, &crowd->members[index], MIN(distance, gap))) {
        if (distance >= gap)
            return false;
        distance *= 2;
    }
    return true;
}

void crowd_free(struct crowd *crowd)
{
    free(crowd->members);
    polylines_free(&crowd->lines);
    buckets_free(&crowd->buckets);
}
