#include "solid/nesting.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"
#include "solid/probe.h"
#include "solid/shells.h"

enum {
    TRIANGLES_TO_SAMPLE = 50000, /* over all shells */
    LEAST_PER_SHELL = 4,
    MOST_PER_SHELL = 2048
};

struct scene {
    const struct surface *surface;
    struct shells shells;
    struct probe probe;
};

/* Winding numbers at a point, by the kind of shell that they come from. */
struct windings {
    int own;
    int bodies;
    int cavities;
    int turned_bodies; /* those that were inside out */
};

/* Of points just in front of a shell's triangles. */
struct tally {
    int points;
    int outside_bodies;
    int in_void;
    int in_turned_body;
    int unwalled; /* with no body just behind the triangle */
};

static double present_volume(const struct shell *shell)
{
    return shell->is_turned ? -shell->volume : shell->volume;
}

/* Neither of two shells in the same place can be said to enclose the other. */
static bool coincide(const struct shell *a, const struct shell *b)
{
    return fabs(fabs(a->volume) - fabs(b->volume)) <= 1e-6 * fabs(a->volume)
           && vector_distance(a->bounds.low, b->bounds.low) == 0
           && vector_distance(a->bounds.high, b->bounds.high) == 0;
}

static struct windings windings_at(const struct scene *scene, const struct shell *shell,
                                   const double point[3])
{
    struct windings windings = { 0 };
    size_t count;
    const uint32_t *candidates = probe_candidates(&scene->probe, point, &count);
    for (size_t i = 0; i < count; i++) {
        int crossing = probe_crossing(&scene->probe, point, candidates[i]);
        if (crossing == 0)
            continue;
        const struct shell *other = &scene->shells.items[scene->surface->shells[candidates[i]]];
        crossing = other->is_turned ? -crossing : crossing;
        if (other == shell)
            windings.own += crossing;
        if (other->is_dropped || coincide(shell, other))
            continue;
        bool is_body = present_volume(other) > 0;
        windings.bodies += is_body ? crossing : 0;
        windings.turned_bodies += is_body && other->is_turned ? crossing : 0;
        windings.cavities += !is_body && other->is_settled ? crossing : 0;
    }
    return windings;
}

static void sample_triangle(const struct scene *scene, const struct shell *shell, uint32_t triangle,
                            struct tally *tally)
{
    /* The middle and near each corner, off any line of symmetry. */
    static const double weights[][3] = {
        { 0.3137, 0.3571, 0.3292 },
        { 0.9803, 0.0113, 0.0084 },
        { 0.0079, 0.9814, 0.0107 },
        { 0.0121, 0.0073, 0.9806 },
    };
    const struct mesh *mesh = scene->surface->mesh;
    double normal[3];
    mesh_area_vector(mesh, triangle, normal);
    if (vector_normalise(normal) == 0)
        return;
    double clearance = 1e-5 * box_diagonal(&shell->bounds);
    for (size_t i = 0; i < COUNT_OF(weights); i++) {
        double point[3];
        double behind[3];
        for (int axis = 0; axis < 3; axis++) {
            point[axis] = clearance * normal[axis];
            for (int corner = 0; corner < 3; corner++)
                point[axis] +=
                    weights[i][corner] * mesh->vertices[mesh->triangles[triangle][corner]][axis];
            behind[axis] = point[axis] - 2 * clearance * normal[axis];
        }
        struct windings windings = windings_at(scene, shell, point);
        if (shell->volume < 0 && windings.own >= 0)
            continue; /* at a sharp corner, the point came out through the next face */
        tally->points++;
        tally->outside_bodies += windings.own + windings.bodies < 0;
        tally->in_void += windings.own + windings.bodies + windings.cavities < 0;
        tally->in_turned_body += windings.turned_bodies > 0;
        tally->unwalled += shell->volume < 0 && windings_at(scene, shell, behind).bodies <= 0;
    }
}

/* Also notes whether the shell lacks a wall somewhere. */
static bool is_inside_out(const struct scene *scene, struct shell *shell)
{
    /* A wall across a body faces either way. Capped, it only looks like a cavity. */
    if (shell->volume < 0 && shell->cap_area > 0 && !shell->has_free_rim)
        return true;
    size_t share =
        CLAMP(TRIANGLES_TO_SAMPLE / scene->shells.count, LEAST_PER_SHELL, MOST_PER_SHELL);
    size_t sampled = MIN(share, shell->triangle_count);
    struct tally tally = { 0 };
    for (size_t i = 0; i < sampled; i++)
        sample_triangle(scene, shell, shell->triangles[i * shell->triangle_count / sampled],
                        &tally);
    shell->is_unwalled = tally.unwalled > 0;
    if (tally.points == 0)
        return false;
    if (shell->volume > 0)
        return tally.in_turned_body == tally.points; /* the cavity of a mirrored body */

    /* A cavity may graze the surface. A piece of a cracked skin needs much better evidence. */
    double tolerated = shell->cap_area > shell->area / 4 ? 0.25 : 0.01;
    return tally.outside_bodies > tolerated * tally.points || tally.in_void == tally.points;
}

static bool find_free_rims(struct scene *scene, struct error *err)
{
    const struct surface *surface = scene->surface;
    const struct mesh *mesh = surface->mesh;
    if (mesh->triangle_count == surface->triangle_count)
        return true;
    bool *is_on_body = array_new(mesh->vertex_count, sizeof *is_on_body);
    if (!is_on_body)
        return FAIL_MEMORY(err);

    /* The caps come last. */
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        struct shell *shell = &scene->shells.items[surface->shells[triangle]];
        for (int corner = 0; corner < 3; corner++) {
            uint32_t vertex = mesh->triangles[triangle][corner];
            if (triangle < surface->triangle_count)
                is_on_body[vertex] |= shell->volume > 0 && !shell_is_flat(shell);
            else
                shell->has_free_rim |= !is_on_body[vertex];
        }
    }
    free(is_on_body);
    return true;
}

static bool settle_shells(struct scene *scene, struct error *err)
{
    bool has_turned = false;
    for (size_t i = 0; i < scene->shells.count; i++) {
        struct shell *shell = scene->shells.largest_first[i];
        if (!shell->is_dropped && !shell_is_flat(shell) && (shell->volume < 0 || has_turned)) {
            if (!scene->probe.mesh && !probe_build(&scene->probe, scene->surface->mesh, err))
                return false;
            shell->is_turned = is_inside_out(scene, shell);
            has_turned |= shell->is_turned;
        }
        shell->is_settled = true;
    }
    return true;
}

/* Turns the whole mesh over if that is how most of it faces. Returns whether it did. */
static bool turn_if_negative(struct mesh *mesh, struct shells *shells)
{
    double volume = 0;
    for (size_t i = 0; i < shells->count; i++)
        volume += shells->largest_first[i]->is_dropped ? 0 : shells->largest_first[i]->volume;
    if (volume >= 0)
        return false;
    for (size_t i = 0; i < shells->count; i++)
        shells->largest_first[i]->volume *= -1;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++)
        mesh_flip_triangle(mesh, triangle);
    return true;
}

static void apply_verdicts(const struct scene *scene, bool is_all_turned,
                           struct solid_report *report)
{
    struct mesh *mesh = scene->surface->mesh;
    size_t kept = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const struct shell *shell = &scene->shells.items[scene->surface->shells[triangle]];
        if (shell->is_turned)
            mesh_flip_triangle(mesh, triangle);
        memmove(mesh->triangles[kept], mesh->triangles[triangle], sizeof *mesh->triangles);
        kept += !shell->is_dropped && !shell_is_sheet(shell);
    }
    mesh->triangle_count = kept;
    for (size_t i = 0; i < scene->shells.count; i++) {
        const struct shell *shell = scene->shells.largest_first[i];
        if (shell_is_flat(shell)) {
            report->sheets += shell->cap_area > 0 && shell_is_sheet(shell);
        } else if (shell->is_dropped) {
            report->doubled_shells++;
        } else {
            report->inside_out_shells += shell->is_turned != is_all_turned;
            report->pockets += shell->is_unwalled && !shell->is_turned;
            report->volume += present_volume(shell);
        }
    }
}

bool nesting_settle(struct surface *surface, struct solid_report *report, struct error *err)
{
    for (size_t triangle = 0; triangle < surface->triangle_count; triangle++) {
        if (surface->is_flipped[triangle]) {
            mesh_flip_triangle(surface->mesh, triangle);
            report->flipped_triangles++;
        }
    }
    struct scene scene = { .surface = surface };
    bool ok = shells_measure(surface, &scene.shells, err);
    bool is_all_turned = ok && turn_if_negative(surface->mesh, &scene.shells);
    ok = ok && find_free_rims(&scene, err) && settle_shells(&scene, err);
    if (ok)
        apply_verdicts(&scene, is_all_turned, report);
    probe_free(&scene.probe);
    shells_free(&scene.shells);
    return ok;
}
