#include "slice/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

enum {
    ORDER_STEPS = 8192
};

static double in_cells(const struct lattice_axis *axis, const double point[3])
{
    return (point[axis->axis] - axis->origin) / axis->pitch;
}

static bool is_mirrored(const struct lattice *lattice)
{
    bool is_odd_order = lattice->across.axis != (lattice->along.axis + 1) % 3;
    return is_odd_order ^ (lattice->along.pitch < 0) ^ (lattice->across.pitch < 0)
           ^ (lattice->planes.pitch < 0);
}

/* All that sorting needs of a vertex, small enough to stay in the cache. */
struct place {
    int plane; /* the first that is not below it */
    int order;
};

static struct place place_of(const struct lattice *lattice, const double vertex[3])
{
    double w = CLAMP(vertex[2], 0, lattice->planes.count);
    double order = vertex[0] * ORDER_STEPS / lattice->along.count;
    return (struct place){ (int)w + ((int)w < w), (int)CLAMP(order, 0, ORDER_STEPS - 1) };
}

/*
 * A vertex on a plane counts as below it, so a plane cuts from the lowest corner up to the highest.
 * Corners between the same two planes may come in any order.
 */
static struct facet make_facet(const struct place *places, const uint32_t corners[3],
                               int *first_plane)
{
    int a = places[corners[0]].plane;
    int b = places[corners[1]].plane;
    int c = places[corners[2]].plane;
    int order = places[corners[0]].order + places[corners[1]].order + places[corners[2]].order;
    struct facet facet = {
        .end_plane = MAX(a, MAX(b, c)),
        .order = (uint16_t)(order / 3),
        .is_reversed = (a > b) ^ (a > c) ^ (b > c),
    };
    facet.corners[(a > b) + (a > c)] = corners[0];
    facet.corners[(a <= b) + (b > c)] = corners[1];
    facet.corners[(a <= c) + (b <= c)] = corners[2];
    *first_plane = MIN(a, MIN(b, c));
    return facet;
}

/* Turns counts[1..size] into the starts of their bins, which filling then moves to their ends. */
static size_t counts_to_cursors(size_t *counts, size_t size)
{
    size_t total = 0;
    for (size_t bin = 1; bin <= size; bin++) {
        size_t count = counts[bin];
        counts[bin] = total;
        total += count;
    }
    return total;
}

/* The triangles that some plane cuts, by order. Counts them for their first planes too. */
static uint32_t *list_by_order(struct sweep *sweep, const struct mesh *mesh,
                               const struct place *places)
{
    size_t *cursors = array_new(ORDER_STEPS + 1, sizeof *cursors);
    uint32_t *triangles = cursors ? array_new(mesh->triangle_count, sizeof *triangles) : NULL;
    for (int pass = 0; triangles && pass < 2; pass++) {
        for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
            int first_plane;
            struct facet facet = make_facet(places, mesh->triangles[triangle], &first_plane);
            if (first_plane == facet.end_plane)
                continue;
            size_t cursor = cursors[facet.order + 1]++;
            if (pass == 0)
                sweep->plane_starts[first_plane + 1]++;
            else
                triangles[cursor] = triangle;
        }
        counts_to_cursors(cursors, ORDER_STEPS);
    }
    free(cursors);
    return triangles;
}

static bool sort_facets(struct sweep *sweep, const struct mesh *mesh, const struct place *places)
{
    uint32_t *by_order = list_by_order(sweep, mesh, places);
    size_t count = counts_to_cursors(sweep->plane_starts, (size_t)sweep->lattice.planes.count);
    sweep->facets = by_order ? array_new(count, sizeof *sweep->facets) : NULL;
    bool mirrors = is_mirrored(&sweep->lattice);
    for (size_t i = 0; sweep->facets && i < count; i++) {
        int first_plane;
        struct facet facet = make_facet(places, mesh->triangles[by_order[i]], &first_plane);
        facet.triangle = by_order[i];
        facet.is_reversed ^= mirrors;
        sweep->facets[sweep->plane_starts[first_plane + 1]++] = facet;
    }
    free(by_order);
    return sweep->facets;
}

bool sweep_start(struct sweep *sweep, const struct mesh *mesh, const struct lattice *lattice,
                 struct error *err)
{
    sweep->lattice = *lattice;
    sweep->vertices = array_new(mesh->vertex_count, sizeof *sweep->vertices);
    sweep->plane_starts = array_new((size_t)lattice->planes.count + 1, sizeof *sweep->plane_starts);
    struct place *places = array_new(mesh->vertex_count, sizeof *places);
    bool ok = sweep->vertices && sweep->plane_starts && places;
    for (size_t vertex = 0; ok && vertex < mesh->vertex_count; vertex++) {
        const double *point = mesh->vertices[vertex];
        sweep->vertices[vertex][0] = in_cells(&lattice->along, point);
        sweep->vertices[vertex][1] = in_cells(&lattice->across, point) - 0.5;
        sweep->vertices[vertex][2] = snap_to_whole(in_cells(&lattice->planes, point) - 0.5);
        places[vertex] = place_of(lattice, sweep->vertices[vertex]);
    }
    ok = ok && sort_facets(sweep, mesh, places);
    free(places);
    return ok || FAIL_MEMORY(err);
}

bool sweep_advance(struct sweep *sweep, struct facet_list *cut, struct error *err)
{
    int plane = sweep->next_plane++;
    const struct facet *fresh = sweep->facets + sweep->plane_starts[plane];
    const struct facet *fresh_end = sweep->facets + sweep->plane_starts[plane + 1];
    size_t most = sweep->cut.count + (size_t)(fresh_end - fresh) + 1;
    if (!ARRAY_RESERVE(cut->items, cut->capacity, most)
        || !ARRAY_RESERVE(sweep->cut.items, sweep->cut.capacity, most))
        return FAIL_MEMORY(err);

    struct facet *out = cut->items;
    for (size_t i = 0; i < sweep->cut.count; i++) {
        const struct facet *old = &sweep->cut.items[i];
        while (fresh < fresh_end && fresh->order < old->order)
            *out++ = *fresh++;
        *out = *old;
        out += old->end_plane > plane;
    }
    while (fresh < fresh_end)
        *out++ = *fresh++;
    cut->count = (size_t)(out - cut->items);
    sweep->cut.count = cut->count;
    memcpy(sweep->cut.items, cut->items, cut->count * sizeof *out);
    return true;
}

void sweep_free(struct sweep *sweep)
{
    free(sweep->vertices);
    free(sweep->facets);
    free(sweep->plane_starts);
    free(sweep->cut.items);
    *sweep = (struct sweep){ 0 };
}
