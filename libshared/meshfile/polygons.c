#include "meshfile/polygons.h"

#include <stdlib.h>

#include "base/array.h"
#include "mesh/vector.h"

enum {
    MOST_CORNERS = 1000000,

    /* Ear clipping takes quadratic time or worse. This allows a few seconds for one file. */
    BASE_STEPS = 500000000,
    STEPS_PER_CORNER = 64
};

/* A face's corners, seen along its normal so that they run counter-clockwise. */
struct corner {
    double u, v;
    uint32_t vertex;
    uint32_t before, after;
};

struct clipper {
    struct corner *ring;
    size_t capacity;
    int64_t steps_left;
};

static bool push(struct polygons *polygons, uint32_t word, struct error *err)
{
    if (!ARRAY_RESERVE(polygons->words, polygons->capacity, polygons->size + 1))
        return FAIL_MEMORY(err);
    polygons->words[polygons->size++] = word;
    return true;
}

bool polygons_add_corner(struct polygons *polygons, uint32_t vertex, struct error *err)
{
    if (++polygons->open_corners > MOST_CORNERS)
        return FAIL(err, "a face has more than the limit of %d corners", MOST_CORNERS);
    return push(polygons, vertex, err);
}

bool polygons_end_face(struct polygons *polygons, struct mesh *mesh, struct error *err)
{
    size_t count = polygons->open_corners;
    polygons->open_corners = 0;
    if (count > 3)
        return push(polygons, (uint32_t)count, err);
    polygons->size -= count;
    if (count < 3)
        return true;
    const uint32_t *face = polygons->words + polygons->size;
    return mesh_add_triangle(mesh, face[0], face[1], face[2], err);
}

static void project(const struct mesh *mesh, const uint32_t *face, uint32_t count,
                    struct corner *ring)
{
    const double *origin = mesh->vertices[face[0]];
    double normal[3] = { 0 };
    for (uint32_t i = 2; i < count; i++) {
        double area[3];
        vector_of_area(origin, mesh->vertices[face[i - 1]], mesh->vertices[face[i]], area);
        for (int axis = 0; axis < 3; axis++)
            normal[axis] += area[axis];
    }
    int along = fabs(normal[1]) > fabs(normal[0]) ? 1 : 0;
    if (fabs(normal[2]) > fabs(normal[along]))
        along = 2;
    int u = (along + (normal[along] < 0 ? 2 : 1)) % 3;
    int v = 3 - along - u;
    for (uint32_t i = 0; i < count; i++) {
        const double *point = mesh->vertices[face[i]];
        ring[i] = (struct corner){ .u = point[u] - origin[u],
                                   .v = point[v] - origin[v],
                                   .vertex = face[i],
                                   .before = (i + count - 1) % count,
                                   .after = (i + 1) % count };
    }
}

/* Positive for a left turn. */
static double turn(const struct corner *a, const struct corner *b, const struct corner *c)
{
    return (b->u - a->u) * (c->v - a->v) - (b->v - a->v) * (c->u - a->u);
}

static double turn_at(const struct corner *ring, uint32_t at)
{
    return turn(&ring[ring[at].before], &ring[at], &ring[ring[at].after]);
}

static bool is_convex(const struct corner *ring, uint32_t count)
{
    for (uint32_t at = 0; at < count; at++) {
        if (turn_at(ring, at) <= 0)
            return false;
    }
    return true;
}

static bool coincide(const struct corner *a, const struct corner *b)
{
    return a->u == b->u && a->v == b->v;
}

/* Whether the triangle at this corner can be cut off: it is convex and holds no other corner. */
static bool is_ear(struct clipper *clipper, uint32_t at)
{
    const struct corner *ring = clipper->ring;
    const struct corner *tip = &ring[at];
    const struct corner *before = &ring[tip->before];
    const struct corner *after = &ring[tip->after];
    clipper->steps_left--;
    double bend = turn(before, tip, after);
    if (bend <= 0) {
        /* A repeated corner or a spike encloses nothing, and would hide its neighbours' turns. */
        double onward =
            (tip->u - before->u) * (after->u - tip->u) + (tip->v - before->v) * (after->v - tip->v);
        return bend == 0 && onward <= 0;
    }
    for (uint32_t i = after->after; i != tip->before; i = ring[i].after) {
        const struct corner *other = &ring[i];
        clipper->steps_left--;
        if (turn(after, before, other) < 0 || turn(before, tip, other) < 0
            || turn(tip, after, other) < 0)
            continue;

        /* The bridge to a hole visits its two ends twice. */
        if (!coincide(other, before) && !coincide(other, tip) && !coincide(other, after))
            return false;
    }
    return true;
}

static bool triangulate(struct clipper *clipper, const uint32_t *face, uint32_t count,
                        struct mesh *mesh, struct error *err)
{
    if (!ARRAY_RESERVE(clipper->ring, clipper->capacity, count) || !clipper->ring)
        return FAIL_MEMORY(err);
    struct corner *ring = clipper->ring;
    project(mesh, face, count, ring);
    bool all_are_ears = is_convex(ring, count);
    uint32_t at = 1;
    for (uint32_t left = count; left >= 3; left--) {
        /* A face that crosses itself may have no ear. Any cut then still keeps the mesh closed. */
        for (uint32_t tried = 0; !all_are_ears && tried < left && !is_ear(clipper, at); tried++) {
            if (clipper->steps_left < 0)
                break;
            at = ring[at].after;
        }
        if (clipper->steps_left < 0)
            return FAIL(err,
                        "its concave faces are too large to triangulate (one has %u corners); "
                        "export it as triangles",
                        count);
        struct corner *before = &ring[ring[at].before];
        struct corner *after = &ring[ring[at].after];
        if (!mesh_add_triangle(mesh, before->vertex, ring[at].vertex, after->vertex, err))
            return false;
        before->after = ring[at].after;
        after->before = ring[at].before;
        at = ring[at].after;
    }
    return true;
}

bool polygons_triangulate(const struct polygons *polygons, struct mesh *mesh, struct error *err)
{
    struct clipper clipper = { .steps_left =
                                   BASE_STEPS + (int64_t)polygons->size * STEPS_PER_CORNER };
    bool ok = true;
    for (size_t end = polygons->size; ok && end > 0;) {
        uint32_t count = polygons->words[end - 1];
        end -= count + 1;
        ok = triangulate(&clipper, polygons->words + end, count, mesh, err);
    }
    free(clipper.ring);
    return ok;
}

void polygons_free(struct polygons *polygons)
{
    free(polygons->words);
    *polygons = (struct polygons){ 0 };
}
