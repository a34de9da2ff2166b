#include "solid/shells.h"

#include <stdlib.h>

#include "base/array.h"
#include "mesh/vector.h"
#include "solid/hash.h"

static void add_triangle(const struct surface *surface, uint32_t triangle, struct shell *shell,
                         const double origin[3])
{
    const struct mesh *mesh = surface->mesh;
    const uint32_t *corners = mesh->triangles[triangle];
    double area[3];
    double offset[3];
    mesh_area_vector(mesh, triangle, area);
    vector_subtract(mesh->vertices[corners[0]], origin, offset);
    shell->volume += vector_dot(area, offset) / 6;
    if (triangle >= surface->triangle_count) {
        shell->cap_area += vector_length(area) / 2;
        return;
    }
    shell->area += vector_length(area) / 2;
    uint64_t unordered = 0;
    for (int corner = 0; corner < 3; corner++) {
        box_include(&shell->bounds, mesh->vertices[corners[corner]]);
        unordered += hash_mix(1, (uint64_t)corners[corner] << 32);
    }
    shell->fingerprint += hash_mix(0, unordered);
}

static int compare_places(const struct shell *a, const struct shell *b)
{
    return a < b ? -1 : 1;
}

static int by_fingerprint(const void *left, const void *right)
{
    const struct shell *a = *(struct shell *const *)left;
    const struct shell *b = *(struct shell *const *)right;
    if (a->fingerprint != b->fingerprint)
        return a->fingerprint < b->fingerprint ? -1 : 1;
    if ((a->volume < 0) != (b->volume < 0))
        return a->volume < 0 ? -1 : 1;
    return compare_places(a, b);
}

static int by_falling_size(const void *left, const void *right)
{
    const struct shell *a = *(struct shell *const *)left;
    const struct shell *b = *(struct shell *const *)right;
    if (fabs(a->volume) != fabs(b->volume))
        return fabs(a->volume) > fabs(b->volume) ? -1 : 1;
    return compare_places(a, b);
}

/* A copy that faces the other way stays: it may be a second body that fills a cavity. */
static void drop_copies(struct shells *shells)
{
    struct shell **sorted = shells->largest_first;
    qsort(sorted, shells->count, sizeof(struct shell *), by_fingerprint);
    for (size_t i = 1; i < shells->count; i++) {
        const struct shell *before = sorted[i - 1];
        sorted[i]->is_dropped = sorted[i]->fingerprint == before->fingerprint
                                && sorted[i]->triangle_count == before->triangle_count
                                && (sorted[i]->volume < 0) == (before->volume < 0);
    }
}

bool shells_measure(const struct surface *surface, struct shells *shells, struct error *err)
{
    const struct mesh *mesh = surface->mesh;
    *shells = (struct shells){
        .items = array_new(surface->shell_count, sizeof *shells->items),
        .largest_first = array_new(surface->shell_count, sizeof(struct shell *)),
        .triangles = array_new(surface->triangle_count, sizeof *shells->triangles),
    };
    if (!shells->items || !shells->largest_first || !shells->triangles)
        return FAIL_MEMORY(err);
    for (size_t triangle = 0; triangle < surface->triangle_count; triangle++)
        shells->items[surface->shells[triangle]].triangle_count++;
    uint32_t *room = shells->triangles;
    for (struct shell *shell = shells->items; shell < shells->items + surface->shell_count;
         shell++) {
        if (shell->triangle_count > 0)
            shells->largest_first[shells->count++] = shell;
        shell->triangles = room;
        room += shell->triangle_count;
        shell->triangle_count = 0;
        shell->bounds = box_empty();
    }
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        struct shell *shell = &shells->items[surface->shells[triangle]];
        if (triangle < surface->triangle_count)
            shell->triangles[shell->triangle_count++] = triangle;

        /* An origin on the shell keeps the volume exact far from the model's own. */
        add_triangle(surface, triangle, shell,
                     mesh->vertices[mesh->triangles[*shell->triangles][0]]);
    }
    drop_copies(shells);
    qsort(shells->largest_first, shells->count, sizeof(struct shell *), by_falling_size);
    return true;
}

bool shell_is_flat(const struct shell *shell)
{
    return fabs(shell->volume) <= 1e-7 * shell->area * box_diagonal(&shell->bounds);
}

bool shell_is_sheet(const struct shell *shell)
{
    return shell_is_flat(shell) && shell->cap_area >= 0.99 * shell->area;
}

void shells_free(struct shells *shells)
{
    free(shells->items);
    free(shells->largest_first);
    free(shells->triangles);
}
