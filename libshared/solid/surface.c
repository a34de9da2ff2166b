#include "solid/surface.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"
#include "solid/bodies.h"
#include "solid/junctions.h"

#define FOLD_COSINE (-1 + 1e-9)

enum {
    LARGEST_UNSORTED_FAN = 32
};

void edge_area_vector(const struct surface *surface, uint32_t edge, double area[3])
{
    double(*vertices)[3] = surface->mesh->vertices;
    vector_of_area(vertices[edge_start(surface, edge)], vertices[edge_end(surface, edge)],
                   vertices[surface_corner(surface, edge, 2)], area);
}

static int compare_entries(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* An entry is the half-edge's higher vertex above its own number. These share the lower vertex. */
static void link_fan(uint64_t *entries, uint32_t count, uint32_t *rings)
{
    if (count > LARGEST_UNSORTED_FAN)
        qsort(entries, count, sizeof *entries, compare_entries);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t edge = (uint32_t)entries[i];
        uint32_t earlier = edge;
        for (uint32_t j = count > LARGEST_UNSORTED_FAN && i > 0 ? i - 1 : 0; j < i; j++)
            earlier = (entries[j] ^ entries[i]) >> 32 ? earlier : (uint32_t)entries[j];
        rings[edge] = edge;
        rings[edge] = rings[earlier];
        rings[earlier] = edge;
    }
}

/* A counting sort by the lower vertex, which misses the cache far less than a hash table does. */
static bool link_rings(const struct mesh *mesh, uint32_t *rings)
{
    uint32_t *ends = array_new(mesh->vertex_count + 1, sizeof *ends);
    uint64_t *entries = array_new(3 * mesh->triangle_count, sizeof *entries);
    bool ok = ends && entries;
    for (int pass = 0; ok && pass < 2; pass++) {
        for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
            const uint32_t *corners = mesh->triangles[triangle];
            for (uint32_t side = 0, before = 2; side < 3; before = side++) {
                uint32_t low = MIN(corners[before], corners[side]);
                uint64_t high = corners[before] ^ corners[side] ^ low;
                if (pass == 0)
                    ends[low + 1]++;
                else
                    entries[ends[low]++] = high << 32 | (3 * triangle + before);
            }
        }
        for (size_t vertex = 0; pass == 0 && vertex < mesh->vertex_count; vertex++)
            ends[vertex + 1] += ends[vertex];
    }
    for (uint32_t vertex = 0, start = 0; ok && vertex < mesh->vertex_count; start = ends[vertex++])
        link_fan(entries + start, ends[vertex] - start, rings);
    free(entries);
    free(ends);
    return ok;
}

/* Spreads the seed's facing across every edge with just two triangles. Returns the new end. */
static uint32_t flood_patch(struct surface *surface, struct patches *patches, uint32_t seed,
                            bool *has_junction)
{
    uint32_t end = patches->starts[patches->count];
    patches->triangles[end++] = seed;
    surface->shells[seed] = patches->count;
    for (uint32_t at = end - 1; at < end; at++) {
        for (uint32_t side = 0; side < 3; side++) {
            uint32_t edge = 3 * patches->triangles[at] + side;
            uint32_t other = patches->rings[edge];
            *has_junction |= patches->rings[other] != edge;
            if (other == edge || patches->rings[other] != edge)
                continue;

            /* At a hole in a doubled shell, this would join the copies into one with no inside. */
            if (edges_are_twins(surface, edge, other))
                continue;
            bool agrees = edge_start(surface, other) == edge_end(surface, edge);
            if (surface->shells[other / 3] == NO_INDEX) {
                surface->shells[other / 3] = patches->count;
                surface->is_flipped[other / 3] = !agrees;
                patches->triangles[end++] = other / 3;
                agrees = true;
            }
            /* Where a one-sided surface meets itself it cannot agree, and stays open. */
            if (agrees)
                surface->mates[edge] = other;
        }
    }
    return end;
}

/* Returns whether there is a junction. */
static bool find_patches(struct surface *surface, struct patches *patches)
{
    size_t count = surface->triangle_count;
    patches->count = 0;
    memset(surface->is_flipped, 0, count * sizeof *surface->is_flipped);
    memset(surface->mates, 0xff, 3 * count * sizeof *surface->mates);
    memset(surface->shells, 0xff, count * sizeof *surface->shells);
    bool has_junction = false;
    for (uint32_t seed = 0; seed < count; seed++) {
        if (surface->shells[seed] != NO_INDEX)
            continue;
        uint32_t start = patches->starts[patches->count];
        uint32_t end = flood_patch(surface, patches, seed, &has_junction);
        patches->starts[++patches->count] = end;
        surface_follow_majority(surface, patches->triangles + start, end - start);
    }
    surface->shell_count = patches->count;
    return has_junction;
}

static bool find_shells(struct surface *surface, struct patches *patches, struct error *err)
{
    surface->has_junction = find_patches(surface, patches);
    if (surface->has_junction && bodies_detach(surface, patches->rings))
        surface->has_junction = find_patches(surface, patches);
    if (surface->has_junction && !junctions_resolve(surface, patches, err))
        return false;
    for (size_t edge = 0; edge < 3 * surface->triangle_count; edge++)
        surface->open_edge_count += surface->mates[edge] == NO_INDEX;
    return true;
}

bool surface_build(struct surface *surface, struct error *err)
{
    surface_free(surface);
    size_t count = surface->mesh->triangle_count;
    surface->triangle_count = count;
    struct patches patches = { .rings = array_new(3 * count, sizeof *patches.rings) };
    bool ok = patches.rings && link_rings(surface->mesh, patches.rings);

    surface->mates = array_new(3 * count, sizeof *surface->mates);
    surface->is_flipped = array_new(count, sizeof *surface->is_flipped);
    surface->shells = array_new(count, sizeof *surface->shells);
    patches.triangles = array_new(count, sizeof *patches.triangles);
    patches.starts = array_new(count + 1, sizeof *patches.starts);
    ok = ok && surface->mates && surface->is_flipped && surface->shells && patches.triangles
         && patches.starts;
    ok = (ok || FAIL_MEMORY(err)) && find_shells(surface, &patches, err);
    free(patches.rings);
    free(patches.triangles);
    free(patches.starts);
    return ok;
}

bool surface_is_shattered(const struct surface *surface, bool *is_shattered, struct error *err)
{
    *is_shattered = false;
    if (surface->open_edge_count == 0)
        return true;
    double(*sums)[3] = array_new(surface->shell_count, sizeof *sums);
    if (!sums)
        return FAIL_MEMORY(err);

    /* The area vectors of a closed shell cancel. Those of a flat face add up to its area. */
    double whole_area = 0;
    for (uint32_t triangle = 0; triangle < surface->triangle_count; triangle++) {
        double area[3];
        edge_area_vector(surface, 3 * triangle, area);
        whole_area += vector_length(area);
        for (int axis = 0; axis < 3; axis++)
            sums[surface->shells[triangle]][axis] += area[axis];
    }
    double uncancelled = 0;
    for (uint32_t shell = 0; shell < surface->shell_count; shell++)
        uncancelled += vector_length(sums[shell]);
    free(sums);
    *is_shattered = surface->shell_count > 3 && uncancelled > 0.6 * whole_area;
    return true;
}

bool surface_has_fold(const struct surface *surface)
{
    for (uint32_t edge = 0; edge < 3 * surface->triangle_count; edge++) {
        uint32_t mate = surface->mates[edge];
        if (mate == NO_INDEX || mate < edge)
            continue;
        double areas[2][3];
        edge_area_vector(surface, edge, areas[0]);
        edge_area_vector(surface, mate, areas[1]);
        if (vector_dot(areas[0], areas[1])
            < FOLD_COSINE * vector_length(areas[0]) * vector_length(areas[1]))
            return true;
    }
    return false;
}

void surface_free(struct surface *surface)
{
    free(surface->mates);
    free(surface->is_flipped);
    free(surface->shells);
    *surface = (struct surface){ .mesh = surface->mesh };
}
