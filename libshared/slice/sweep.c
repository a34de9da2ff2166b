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

/* A vertex on a plane counts as below it, so a plane cuts from the lowest corner up to the top. */
static int first_plane_from(const struct sweep *sweep, uint32_t vertex)
{
    double w = CLAMP(sweep->vertices[vertex][2], 0, sweep->lattice.planes.count);
    int plane = (int)w;
    return plane + (plane < w);
}

static void order_corners(const struct sweep *sweep, struct facet *facet, int low, int high)
{
    uint32_t a = facet->corners[low];
    uint32_t b = facet->corners[high];
    bool swaps = sweep->vertices[a][2] > sweep->vertices[b][2];
    facet->corners[low] = swaps ? b : a;
    facet->corners[high] = swaps ? a : b;
    facet->is_reversed ^= swaps;
}

static uint16_t order_of(const struct sweep *sweep, const uint32_t corners[3])
{
    double sum = 0;
    for (int corner = 0; corner < 3; corner++)
        sum += sweep->vertices[corners[corner]][0];
    double order = sum * (ORDER_STEPS / 3.0) / sweep->lattice.along.count;
    return (uint16_t)CLAMP(order, 0, ORDER_STEPS - 1);
}

static struct facet make_facet(const struct sweep *sweep, const struct mesh *mesh,
                               uint32_t triangle)
{
    struct facet facet = { .triangle = triangle, .is_reversed = is_mirrored(&sweep->lattice) };
    memcpy(facet.corners, mesh->triangles[triangle], sizeof facet.corners);
    facet.order = order_of(sweep, facet.corners);
    order_corners(sweep, &facet, 0, 1);
    order_corners(sweep, &facet, 1, 2);
    order_corners(sweep, &facet, 0, 1);
    facet.end_plane = first_plane_from(sweep, facet.corners[2]);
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

/* Two counting sorts: by order, and then by first plane. */
static bool sort_facets(struct sweep *sweep, const struct mesh *mesh)
{
    size_t *order_starts = array_new(ORDER_STEPS + 1, sizeof *order_starts);
    uint32_t *by_order = array_new(mesh->triangle_count, sizeof *by_order);
    bool ok = order_starts && by_order;
    for (uint32_t triangle = 0; ok && triangle < mesh->triangle_count; triangle++) {
        struct facet facet = make_facet(sweep, mesh, triangle);
        int first_plane = first_plane_from(sweep, facet.corners[0]);
        order_starts[facet.order + 1]++;
        if (first_plane < facet.end_plane)
            sweep->plane_starts[first_plane + 1]++;
    }
    if (ok) {
        counts_to_cursors(order_starts, ORDER_STEPS);
        size_t count = counts_to_cursors(sweep->plane_starts, (size_t)sweep->lattice.planes.count);
        sweep->facets = array_new(count, sizeof *sweep->facets);
        ok = sweep->facets;
    }
    for (uint32_t triangle = 0; ok && triangle < mesh->triangle_count; triangle++)
        by_order[order_starts[order_of(sweep, mesh->triangles[triangle]) + 1]++] = triangle;
    for (size_t i = 0; ok && i < mesh->triangle_count; i++) {
        struct facet facet = make_facet(sweep, mesh, by_order[i]);
        int first_plane = first_plane_from(sweep, facet.corners[0]);
        if (first_plane < facet.end_plane)
            sweep->facets[sweep->plane_starts[first_plane + 1]++] = facet;
    }
    free(by_order);
    free(order_starts);
    return ok;
}

bool sweep_start(struct sweep *sweep, const struct mesh *mesh, const struct lattice *lattice,
                 struct error *err)
{
    sweep->lattice = *lattice;
    sweep->vertices = array_new(mesh->vertex_count, sizeof *sweep->vertices);
    sweep->plane_starts = array_new((size_t)lattice->planes.count + 1, sizeof *sweep->plane_starts);
    if (!sweep->vertices || !sweep->plane_starts)
        return FAIL_MEMORY(err);
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        const double *point = mesh->vertices[vertex];
        sweep->vertices[vertex][0] = in_cells(&lattice->along, point);
        sweep->vertices[vertex][1] = in_cells(&lattice->across, point) - 0.5;
        sweep->vertices[vertex][2] = snap_to_whole(in_cells(&lattice->planes, point) - 0.5);
    }
    return sort_facets(sweep, mesh) || FAIL_MEMORY(err);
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
