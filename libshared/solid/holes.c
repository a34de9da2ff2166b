#include "solid/holes.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"
#include "solid/bridge.h"

struct tracer {
    struct surface *surface;
    uint32_t *first_leaving; /* for each vertex, a list of the open half-edges not yet walked */
    uint32_t *next_leaving;
    uint32_t *path;
    uint32_t *place_on_path;  /* for each vertex, or NO_INDEX */
    struct rim_point *points; /* of all loops */
    size_t point_count;
    struct loop *loops;
    size_t loop_count;
    uint32_t *parents; /* shells as a union-find forest */
};

static uint32_t find_root(uint32_t *parents, uint32_t shell)
{
    while (parents[shell] != shell) {
        parents[shell] = parents[parents[shell]];
        shell = parents[shell];
    }
    return shell;
}

/* The open half-edge at the far side of the fan of triangles in which `arriving` ends. */
static uint32_t leaving_same_fan(const struct surface *surface, uint32_t arriving)
{
    uint32_t edge = edge_next(surface, arriving);
    while (surface->mates[edge] != NO_INDEX)
        edge = edge_next(surface, surface->mates[edge]);
    return edge;
}

/* Where two holes touch at a vertex, each lies between two different fans. */
static uint32_t take_leaving(struct tracer *tracer, uint32_t vertex, uint32_t arriving)
{
    uint32_t *link = &tracer->first_leaving[vertex];
    if (arriving != NO_INDEX && tracer->next_leaving[*link] != NO_INDEX
        && *link == leaving_same_fan(tracer->surface, arriving))
        link = &tracer->next_leaving[*link];
    uint32_t edge = *link;
    *link = tracer->next_leaving[edge];
    return edge;
}

static void keep_loop(struct tracer *tracer, const uint32_t *edges, size_t count)
{
    struct surface *surface = tracer->surface;
    uint32_t shell = find_root(tracer->parents, surface->shells[edges[0] / 3]);
    tracer->loops[tracer->loop_count++] = (struct loop){
        .points = tracer->points + tracer->point_count, .count = count, .shell = shell
    };
    for (size_t i = 0; i < count; i++) {
        struct rim_point *point = &tracer->points[tracer->point_count++];
        point->vertex = edge_start(surface, edges[i]);
        edge_area_vector(surface, edges[i], point->normal);
        vector_normalise(point->normal);
        tracer->place_on_path[point->vertex] = NO_INDEX;
        tracer->parents[find_root(tracer->parents, surface->shells[edges[i] / 3])] = shell;
    }
}

/* As many open half-edges leave a vertex as arrive, so a walk can only end where it began. */
static void trace_from(struct tracer *tracer, uint32_t vertex)
{
    uint32_t length = 0;
    while (tracer->first_leaving[vertex] != NO_INDEX) {
        uint32_t edge = take_leaving(tracer, vertex, length ? tracer->path[length - 1] : NO_INDEX);
        tracer->place_on_path[vertex] = length;
        tracer->path[length++] = edge;
        vertex = edge_end(tracer->surface, edge);
        uint32_t place = tracer->place_on_path[vertex];
        if (place == NO_INDEX)
            continue;
        keep_loop(tracer, tracer->path + place, length - place);
        length = place;
    }
}

static bool close_loops(struct tracer *tracer, size_t *holes, struct error *err)
{
    struct mesh *mesh = tracer->surface->mesh;
    if (!bridges_choose(mesh, tracer->loops, tracer->loop_count, err))
        return false;
    for (struct loop *loop = tracer->loops; loop < tracer->loops + tracer->loop_count; loop++) {
        if (loop->partner && loop->partner < loop)
            continue;
        size_t first_new = mesh->triangle_count;
        if (!(loop->partner ? bridge_add(mesh, loop, err)
                            : cap_add(mesh, loop->points, loop->count, err)))
            return false;
        uint32_t shell = find_root(tracer->parents, loop->shell);
        if (loop->partner)
            tracer->parents[find_root(tracer->parents, loop->partner->shell)] = shell;
        for (size_t triangle = first_new; triangle < mesh->triangle_count; triangle++)
            tracer->surface->shells[triangle] = shell;
        *holes += loop->count > 2;
    }
    return true;
}

static bool trace_all(struct tracer *tracer, size_t *holes, struct error *err)
{
    struct surface *surface = tracer->surface;
    size_t vertex_count = surface->mesh->vertex_count;
    memset(tracer->first_leaving, 0xff, vertex_count * sizeof *tracer->first_leaving);
    memset(tracer->place_on_path, 0xff, vertex_count * sizeof *tracer->place_on_path);
    for (uint32_t shell = 0; shell < surface->shell_count; shell++)
        tracer->parents[shell] = shell;
    for (uint32_t edge = 0; edge < 3 * surface->triangle_count; edge++) {
        if (surface->mates[edge] != NO_INDEX)
            continue;
        uint32_t *first = &tracer->first_leaving[edge_start(surface, edge)];
        tracer->next_leaving[edge] = *first;
        *first = edge;
    }
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        trace_from(tracer, vertex);
    if (!close_loops(tracer, holes, err))
        return false;
    for (size_t triangle = 0; triangle < surface->mesh->triangle_count; triangle++)
        surface->shells[triangle] = find_root(tracer->parents, surface->shells[triangle]);
    return true;
}

bool holes_fill(struct surface *surface, struct solid_report *report, struct error *err)
{
    size_t open_count = surface->open_edge_count;
    if (open_count == 0)
        return true;
    size_t vertex_count = surface->mesh->vertex_count;
    size_t shell_capacity = surface->triangle_count;
    struct tracer tracer = {
        .surface = surface,
        .first_leaving = array_new(vertex_count, sizeof *tracer.first_leaving),
        .next_leaving = array_new(3 * surface->triangle_count, sizeof *tracer.next_leaving),
        .path = array_new(open_count, sizeof *tracer.path),
        .place_on_path = array_new(vertex_count, sizeof *tracer.place_on_path),
        .points = array_new(open_count, sizeof *tracer.points),
        .loops = array_new(open_count / 2, sizeof *tracer.loops),
        .parents = array_new(surface->shell_count, sizeof *tracer.parents),
    };
    bool ok =
        tracer.first_leaving && tracer.next_leaving && tracer.path && tracer.place_on_path
        && tracer.points && tracer.loops && tracer.parents
        && ARRAY_RESERVE(surface->shells, shell_capacity, surface->triangle_count + open_count);
    ok = (ok || FAIL_MEMORY(err)) && trace_all(&tracer, &report->holes, err);
    free(tracer.first_leaving);
    free(tracer.next_leaving);
    free(tracer.path);
    free(tracer.place_on_path);
    free(tracer.points);
    free(tracer.loops);
    free(tracer.parents);
    return ok;
}
