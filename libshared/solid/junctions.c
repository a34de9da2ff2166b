#include "solid/junctions.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"

#define ANGLE_TOLERANCE 1e-6

enum {
    MOST_CANDIDATES = 256 /* keeps an absurd junction from taking quadratic time */
};

struct growth {
    struct surface *surface;
    const struct patches *patches;
    uint32_t *shell_of_patch;
    uint32_t *members; /* the triangles of the shell that is growing */
    size_t member_count;
};

struct candidate {
    uint32_t edge;
    bool agrees;
    double angle;
    long distance_in_file;
};

struct seed {
    double area;
    uint32_t patch;
};

static double triangle_area(const struct surface *surface, uint32_t triangle)
{
    double area[3];
    mesh_area_vector(surface->mesh, triangle, area);
    return vector_length(area) / 2;
}

void surface_follow_majority(struct surface *surface, const uint32_t *triangles, size_t count)
{
    bool has_marks = false;
    for (size_t i = 0; i < count; i++)
        has_marks |= surface->is_flipped[triangles[i]];
    double lead = 0;
    for (size_t i = 0; has_marks && i < count; i++)
        lead += triangle_area(surface, triangles[i]) * (surface->is_flipped[triangles[i]] ? 1 : -1);
    for (size_t i = 0; lead > 0 && i < count; i++)
        surface->is_flipped[triangles[i]] = !surface->is_flipped[triangles[i]];
}

static void pair(struct surface *surface, uint32_t a, uint32_t b)
{
    surface->mates[a] = b;
    surface->mates[b] = a;
}

/* Pairs an open half-edge within its own patch, or within its shell once that is growing. */
static bool pair_within(struct growth *growth, uint32_t edge)
{
    struct surface *surface = growth->surface;
    uint32_t patch = surface->shells[edge / 3];
    uint32_t shell = growth->shell_of_patch[patch];
    uint32_t other = growth->patches->rings[edge];
    for (int tried = 0; other != edge && tried < MOST_CANDIDATES; tried++) {
        uint32_t other_patch = surface->shells[other / 3];
        bool is_own = other_patch == patch
                      || (shell != NO_INDEX && growth->shell_of_patch[other_patch] == shell);
        if (is_own && surface->mates[other] == NO_INDEX && !edges_are_twins(surface, edge, other)
            && edge_start(surface, other) == edge_end(surface, edge)) {
            pair(surface, edge, other);
            return true;
        }
        other = growth->patches->rings[other];
    }
    return false;
}

/* From one triangle to the other through the material. One that lies on it counts as a full turn.
 */
static double inner_angle(const struct surface *surface, uint32_t edge, uint32_t other)
{
    double(*vertices)[3] = surface->mesh->vertices;
    const double *start = vertices[edge_start(surface, edge)];
    double along[3];
    double normal[3];
    double inward[3];
    double to_other[3];
    vector_subtract(vertices[edge_end(surface, edge)], start, along);
    vector_normalise(along);
    edge_area_vector(surface, edge, normal);
    vector_normalise(normal);
    vector_cross(normal, along, inward);
    vector_subtract(vertices[surface_corner(surface, other, 2)], start, to_other);
    double angle = atan2(-vector_dot(to_other, normal), vector_dot(to_other, inward));
    return angle < ANGLE_TOLERANCE ? angle + 2 * M_PI : angle;
}

/* The tightest turn keeps touching bodies apart, and a file lists a body's triangles together. */
static bool is_better(const struct candidate *a, const struct candidate *b)
{
    if (a->agrees != b->agrees)
        return a->agrees;
    if (fabs(a->angle - b->angle) > ANGLE_TOLERANCE)
        return a->angle < b->angle;
    return a->distance_in_file < b->distance_in_file;
}

static struct candidate choose_neighbour(const struct growth *growth, uint32_t edge)
{
    const struct surface *surface = growth->surface;
    struct candidate best = { .edge = NO_INDEX };
    int surplus = 1; /* of half-edges that run the way of this one */
    uint32_t other = growth->patches->rings[edge];
    for (int tried = 0; other != edge && tried < MOST_CANDIDATES; tried++) {
        surplus += edge_start(surface, other) == edge_start(surface, edge) ? 1 : -1;
        if (surface->mates[other] == NO_INDEX && !edges_are_twins(surface, edge, other)
            && growth->shell_of_patch[surface->shells[other / 3]] == NO_INDEX) {
            struct candidate candidate = {
                .edge = other,
                .agrees = edge_start(surface, other) == edge_end(surface, edge),
                .angle = inner_angle(surface, edge, other),
                .distance_in_file = labs((long)other - (long)edge),
            };
            if (best.edge == NO_INDEX || is_better(&candidate, &best))
                best = candidate;
        }
        other = growth->patches->rings[other];
    }

    /* A flipped triangle makes a surplus of two. One means a hole, and the neighbour is sound. */
    if (surplus < 2 && !best.agrees)
        best.edge = NO_INDEX;
    return best;
}

static void adopt(struct growth *growth, uint32_t patch, uint32_t shell, bool turns_over)
{
    growth->shell_of_patch[patch] = shell;
    for (uint32_t i = growth->patches->starts[patch]; i < growth->patches->starts[patch + 1]; i++) {
        uint32_t triangle = growth->patches->triangles[i];
        growth->surface->is_flipped[triangle] ^= turns_over;
        growth->members[growth->member_count++] = triangle;
    }
}

static void grow_shell(struct growth *growth, uint32_t seed, uint32_t shell)
{
    struct surface *surface = growth->surface;
    growth->member_count = 0;
    adopt(growth, seed, shell, false);
    for (size_t at = 0; at < 3 * growth->member_count; at++) {
        uint32_t edge = 3 * growth->members[at / 3] + (uint32_t)(at % 3);
        if (surface->mates[edge] != NO_INDEX || pair_within(growth, edge))
            continue;
        struct candidate neighbour = choose_neighbour(growth, edge);
        if (neighbour.edge == NO_INDEX)
            continue;
        adopt(growth, surface->shells[neighbour.edge / 3], shell, !neighbour.agrees);
        pair(surface, edge, neighbour.edge);
    }
    surface_follow_majority(surface, growth->members, growth->member_count);
}

static int larger_first(const void *left, const void *right)
{
    const struct seed *a = left;
    const struct seed *b = right;
    if (a->area != b->area)
        return a->area > b->area ? -1 : 1;
    return a->patch < b->patch ? -1 : 1;
}

static void grow_shells(struct growth *growth, struct seed *seeds)
{
    struct surface *surface = growth->surface;
    uint32_t patch_count = growth->patches->count;
    memset(growth->shell_of_patch, 0xff, patch_count * sizeof *growth->shell_of_patch);
    for (uint32_t edge = 0; edge < 3 * surface->triangle_count; edge++) {
        if (surface->mates[edge] == NO_INDEX)
            pair_within(growth, edge);
    }

    /* Large patches choose first, so that a stray fin cannot take a neighbour from a body. */
    for (uint32_t triangle = 0; triangle < surface->triangle_count; triangle++) {
        uint32_t patch = surface->shells[triangle];
        seeds[patch].patch = patch;
        seeds[patch].area += triangle_area(surface, triangle);
    }
    qsort(seeds, patch_count, sizeof *seeds, larger_first);
    surface->shell_count = 0;
    for (uint32_t i = 0; i < patch_count; i++) {
        if (growth->shell_of_patch[seeds[i].patch] == NO_INDEX)
            grow_shell(growth, seeds[i].patch, surface->shell_count++);
    }
    for (uint32_t triangle = 0; triangle < surface->triangle_count; triangle++)
        surface->shells[triangle] = growth->shell_of_patch[surface->shells[triangle]];
}

bool junctions_resolve(struct surface *surface, const struct patches *patches, struct error *err)
{
    struct growth growth = {
        .surface = surface,
        .patches = patches,
        .shell_of_patch = array_new(patches->count, sizeof *growth.shell_of_patch),
        .members = array_new(surface->triangle_count, sizeof *growth.members),
    };
    struct seed *seeds = array_new(patches->count, sizeof *seeds);
    bool ok = (growth.shell_of_patch && growth.members && seeds) || FAIL_MEMORY(err);
    if (ok)
        grow_shells(&growth, seeds);
    free(seeds);
    free(growth.members);
    free(growth.shell_of_patch);
    return ok;
}
