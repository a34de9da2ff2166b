#include "solid/copies.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "solid/hash.h"
#include "solid/shells.h"

/* The triangles of the shells that stay, by their corners. */
struct catalogue {
    const struct surface *surface;
    uint32_t *slots; /* a triangle plus one, or 0 */
    size_t size;
};

static size_t first_slot(const struct catalogue *catalogue, uint32_t triangle)
{
    const uint32_t *corners = catalogue->surface->mesh->triangles[triangle];
    uint64_t unordered = 0;
    for (int corner = 0; corner < 3; corner++)
        unordered += hash_mix(1, (uint64_t)corners[corner] << 32);
    return hash_mix(0, unordered) & (catalogue->size - 1);
}

/* 1 for the same corners in the same order, -1 for the other order, 0 for other corners. */
static int compare_facing(const uint32_t a[3], const uint32_t b[3])
{
    for (int i = 0; i < 3; i++) {
        if (a[0] == b[i] && a[1] == b[(i + 1) % 3] && a[2] == b[(i + 2) % 3])
            return 1;
        if (a[0] == b[i] && a[2] == b[(i + 1) % 3] && a[1] == b[(i + 2) % 3])
            return -1;
    }
    return 0;
}

/* How a twin in *shell faces, or 0 if there is none. NO_INDEX asks for any shell, and learns it. */
static int find_twin(const struct catalogue *catalogue, uint32_t triangle, uint32_t *shell)
{
    const struct surface *surface = catalogue->surface;
    for (size_t slot = first_slot(catalogue, triangle); catalogue->slots[slot];
         slot = (slot + 1) & (catalogue->size - 1)) {
        uint32_t other = catalogue->slots[slot] - 1;
        int facing =
            compare_facing(surface->mesh->triangles[triangle], surface->mesh->triangles[other]);
        if (facing != 0 && (*shell == NO_INDEX || *shell == surface->shells[other])) {
            *shell = surface->shells[other];
            return surface->is_flipped[triangle] == surface->is_flipped[other] ? facing : -facing;
        }
    }
    return 0;
}

/* The shell that an open one repeats, or NULL. */
static struct shell *find_original(const struct catalogue *catalogue, const struct shells *shells,
                                   const struct shell *shell, bool *is_back_side)
{
    uint32_t original = NO_INDEX;
    long facing = 0;
    bool is_open = false;
    for (size_t i = 0; i < shell->triangle_count; i++) {
        int twin = find_twin(catalogue, shell->triangles[i], &original);
        if (twin == 0)
            return NULL;
        facing += twin;
        for (int side = 0; side < 3; side++)
            is_open |= catalogue->surface->mates[3 * shell->triangles[i] + side] == NO_INDEX;
    }
    if (!is_open)
        return NULL;

    struct shell *found = &shells->items[original];
    *is_back_side = facing < 0 && found->triangle_count == shell->triangle_count;

    /* The reverse of a part of a cavity may be a second body that fills it. */
    bool is_body = (found->volume < 0) == (shells->largest_first[0]->volume < 0);
    return facing > 0 || *is_back_side || is_body ? found : NULL;
}

static void add_shell(struct catalogue *catalogue, const struct shell *shell)
{
    for (size_t i = 0; i < shell->triangle_count; i++) {
        size_t slot = first_slot(catalogue, shell->triangles[i]);
        while (catalogue->slots[slot])
            slot = (slot + 1) & (catalogue->size - 1);
        catalogue->slots[slot] = shell->triangles[i] + 1;
    }
}

static int by_falling_count(const void *left, const void *right)
{
    const struct shell *a = *(struct shell *const *)left;
    const struct shell *b = *(struct shell *const *)right;
    if (a->triangle_count != b->triangle_count)
        return a->triangle_count > b->triangle_count ? -1 : 1;
    return a < b ? -1 : 1;
}

static bool mark_copies(const struct surface *surface, struct shells *shells, size_t *count,
                        struct error *err)
{
    struct catalogue catalogue = { surface, .size = hash_table_size(surface->triangle_count) };
    catalogue.slots = array_new(catalogue.size, sizeof *catalogue.slots);
    struct shell **sorted = array_new(shells->count, sizeof(struct shell *));
    bool ok = (catalogue.slots && sorted) || FAIL_MEMORY(err);
    if (ok) {
        memcpy(sorted, shells->largest_first, shells->count * sizeof(struct shell *));
        qsort(sorted, shells->count, sizeof(struct shell *), by_falling_count);
    }
    for (size_t i = 0; ok && i < shells->count; i++) {
        bool is_back_side = false;
        struct shell *original = find_original(&catalogue, shells, sorted[i], &is_back_side);
        sorted[i]->is_dropped = original;
        if (!original)
            add_shell(&catalogue, sorted[i]);
        else if (is_back_side && shell_is_flat(original))
            original->is_dropped = true; /* a flat face with two sides is closed, and harmless */
        else
            ++*count;
    }
    free(sorted);
    free(catalogue.slots);
    return ok;
}

bool copies_remove_open(struct surface *surface, struct solid_report *report, struct error *err)
{
    if (surface->open_edge_count == 0 || surface->shell_count < 2)
        return true;
    struct shells shells;
    size_t count = 0;
    bool ok = shells_measure(surface, &shells, err) && mark_copies(surface, &shells, &count, err);
    struct mesh *mesh = surface->mesh;
    size_t kept = 0;
    for (size_t triangle = 0; ok && triangle < surface->triangle_count; triangle++) {
        memmove(mesh->triangles[kept], mesh->triangles[triangle], sizeof *mesh->triangles);
        kept += !shells.items[surface->shells[triangle]].is_dropped;
    }
    shells_free(&shells);
    if (!ok || kept == surface->triangle_count)
        return ok;
    mesh->triangle_count = kept;
    report->doubled_shells += count;
    return surface_build(surface, err);
}
