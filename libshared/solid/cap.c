/*
 * The cap whose sharpest crease is the mildest, and of those the smallest, by the dynamic programme
 * of Liepa, "Filling Holes in Meshes". Unlike the smallest alone, it restores a box's edge.
 */
#include "solid/cap.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"

enum {
    MOST_POINTS = 96,    /* the programme takes cubic time */
    CREASE_STEPS = 1000, /* for a right angle; coarse, so that rounding does not decide */
    SLIVER_CREASE = 2 * CREASE_STEPS - 1 /* a sliver could hide a fold, so it is nearly as bad */
};

/* The best cap over the rim from one point to a later one. */
struct span {
    int crease;
    double area;
    size_t apex;
    double normal[3]; /* of the triangle on the chord */
};

static int crease_between(const double a[3], const double b[3])
{
    if (vector_dot(b, b) == 0)
        return 0;
    return (int)((1 - vector_dot(a, b)) * CREASE_STEPS + 0.5);
}

/* Of the cap's triangle over three points in rim order. Returns twice its area. */
static double cap_normal(const struct mesh *mesh, const struct rim_point *a,
                         const struct rim_point *b, const struct rim_point *c, double normal[3])
{
    vector_of_area(mesh->vertices[c->vertex], mesh->vertices[b->vertex], mesh->vertices[a->vertex],
                   normal);
    return vector_normalise(normal);
}

static struct span best_span(const struct mesh *mesh, const struct rim_point *points, size_t count,
                             const struct span *spans, size_t first, size_t last)
{
    double chord =
        vector_distance(mesh->vertices[points[first].vertex], mesh->vertices[points[last].vertex]);
    struct span best = { .crease = INT32_MAX };
    for (size_t apex = first + 1; apex < last; apex++) {
        const struct span *before = &spans[first * count + apex];
        const struct span *after = &spans[apex * count + last];
        struct span span = { .crease = MAX(before->crease, after->crease), .apex = apex };
        if (span.crease > best.crease)
            continue;
        double area = cap_normal(mesh, &points[first], &points[apex], &points[last], span.normal);
        span.area = before->area + after->area + area;
        int creases[] = {
            crease_between(span.normal, before->normal),
            crease_between(span.normal, after->normal),
            last - first == count - 1 ? crease_between(span.normal, points[last].normal) : 0,
            area <= 1e-6 * chord * chord ? SLIVER_CREASE : 0,
        };
        for (size_t i = 0; i < COUNT_OF(creases); i++)
            span.crease = MAX(span.crease, creases[i]);
        if (span.crease < best.crease || (span.crease == best.crease && span.area < best.area))
            best = span;
    }
    return best;
}

static bool add_span(struct mesh *mesh, const struct rim_point *points, size_t count,
                     const struct span *spans, size_t first, size_t last, struct error *err)
{
    if (last - first < 2)
        return true;
    size_t apex = spans[first * count + last].apex;
    return mesh_add_triangle(mesh, points[last].vertex, points[apex].vertex, points[first].vertex,
                             err)
           && add_span(mesh, points, count, spans, first, apex, err)
           && add_span(mesh, points, count, spans, apex, last, err);
}

static double ear_area(const struct mesh *mesh, const struct rim_point *tip)
{
    double normal[3];
    return cap_normal(mesh, tip - 1, tip, tip + 1, normal);
}

/* Clips about a quarter of the points or more, and spares the corners. */
static bool clip_small_ears(struct mesh *mesh, struct rim_point *points, size_t *count,
                            struct error *err)
{
    double sum = 0;
    for (size_t i = 1; i + 1 < *count; i++)
        sum += ear_area(mesh, &points[i]);
    double largest = 2 * sum / (double)(*count - 2);
    size_t kept = 1;
    for (size_t i = 1; i < *count; i++) {
        if (i + 1 < *count && ear_area(mesh, &points[i]) <= largest) {
            if (!mesh_add_triangle(mesh, points[i + 1].vertex, points[i].vertex,
                                   points[i - 1].vertex, err))
                return false;
            i++;
        }
        points[kept++] = points[i];
    }
    *count = kept;
    return true;
}

bool cap_add(struct mesh *mesh, struct rim_point *points, size_t count, struct error *err)
{
    while (count > MOST_POINTS) {
        if (!clip_small_ears(mesh, points, &count, err))
            return false;
    }
    struct span *spans = array_new(count * count, sizeof *spans);
    if (!spans)
        return FAIL_MEMORY(err);
    for (size_t i = 0; i + 1 < count; i++)
        memcpy(spans[i * count + i + 1].normal, points[i].normal, sizeof points[i].normal);
    for (size_t length = 2; length < count; length++) {
        for (size_t first = 0; first + length < count; first++)
            spans[first * count + first + length] =
                best_span(mesh, points, count, spans, first, first + length);
    }
    bool ok = add_span(mesh, points, count, spans, 0, count - 1, err);
    free(spans);
    return ok;
}
