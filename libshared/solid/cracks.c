#include "solid/cracks.h"

#include <float.h>
#include <stdlib.h>

#include "base/array.h"
#include "mesh/vector.h"
#include "solid/weld.h"

/* Past this many distance tests, what is still open is filled as holes. */
#define MOST_TESTS 300000000

/* A vertex and its place along some line. */
struct stop {
    double position;
    uint32_t vertex;
};

/* The vertices of open edges, sorted along a direction that no model favours. */
struct rim {
    struct stop *stops;
    size_t count;
    double *reach; /* for each vertex of the mesh, how far it may move */
    long tests_left;
};

static double position_of(const double point[3])
{
    static const double direction[3] = { 0.7236, 0.5257, 0.4472 }; /* just under unit length */
    return vector_dot(point, direction);
}

static int by_position(const void *left, const void *right)
{
    const struct stop *a = left;
    const struct stop *b = right;
    if (a->position != b->position)
        return a->position < b->position ? -1 : 1;
    return a->vertex < b->vertex ? -1 : 1;
}

static bool find_rim(const struct surface *surface, double width, double share, struct rim *rim)
{
    const struct mesh *mesh = surface->mesh;
    *rim = (struct rim){
        .stops = array_new(2 * surface->open_edge_count, sizeof *rim->stops),
        .reach = array_new(mesh->vertex_count, sizeof *rim->reach),
        .tests_left = MOST_TESTS,
    };
    if (!rim->stops || !rim->reach)
        return false;
    for (uint32_t edge = 0; edge < 3 * surface->triangle_count; edge++) {
        if (surface->mates[edge] != NO_INDEX)
            continue;
        uint32_t ends[2] = { edge_start(surface, edge), edge_end(surface, edge) };
        double length = vector_distance(mesh->vertices[ends[0]], mesh->vertices[ends[1]]);
        double reach = MAX(MIN(width, share * length), DBL_MIN);
        for (int i = 0; i < 2; i++) {
            double *known = &rim->reach[ends[i]];
            if (*known == 0)
                rim->stops[rim->count++] =
                    (struct stop){ position_of(mesh->vertices[ends[i]]), ends[i] };
            *known = *known == 0 ? reach : MIN(*known, reach);
        }
    }
    qsort(rim->stops, rim->count, sizeof *rim->stops, by_position);
    return true;
}

static void count_joint(struct solid_report *report, double width)
{
    report->crack_joints++;
    report->widest_crack = MAX(report->widest_crack, width);
}

static bool weld_rim(struct surface *surface, struct rim *rim, struct solid_report *report,
                     struct error *err)
{
    struct mesh *mesh = surface->mesh;
    uint32_t *replacement = array_new(mesh->vertex_count, sizeof *replacement);
    if (!replacement)
        return FAIL_MEMORY(err);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        replacement[vertex] = vertex;
    for (size_t i = 0; i < rim->count; i++) {
        uint32_t anchor = rim->stops[i].vertex;
        double last_position = rim->stops[i].position + rim->reach[anchor];
        for (size_t j = i + 1; replacement[anchor] == anchor && j < rim->count
                               && rim->stops[j].position <= last_position && rim->tests_left-- > 0;
             j++) {
            uint32_t vertex = rim->stops[j].vertex;
            double distance = vector_distance(mesh->vertices[anchor], mesh->vertices[vertex]);
            if (replacement[vertex] == vertex
                && distance <= MIN(rim->reach[anchor], rim->reach[vertex])) {
                replacement[vertex] = anchor;
                count_joint(report, distance);
            }
        }
    }
    weld_renumber(mesh, replacement);
    free(replacement);
    return true;
}

static size_t first_stop_from(const struct rim *rim, double position)
{
    size_t low = 0;
    size_t high = rim->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (rim->stops[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Lists the rim's vertices that lie on the half-edge, between its ends, in its own order. */
static size_t find_stops_on_edge(const struct surface *surface, uint32_t edge, struct rim *rim,
                                 struct stop *found, struct solid_report *report)
{
    double(*vertices)[3] = surface->mesh->vertices;
    uint32_t start = surface_corner(surface, edge, 0);
    uint32_t end = surface_corner(surface, edge, 1);
    double reach = MAX(rim->reach[start], rim->reach[end]);
    double along[3];
    vector_subtract(vertices[end], vertices[start], along);
    double length = vector_normalise(along);
    double from = position_of(vertices[start]);
    double to = position_of(vertices[end]);

    size_t count = 0;
    for (size_t i = first_stop_from(rim, MIN(from, to) - reach);
         i < rim->count && rim->stops[i].position <= MAX(from, to) + reach && rim->tests_left-- > 0;
         i++) {
        uint32_t vertex = rim->stops[i].vertex;
        double offset[3];
        double sideways[3];
        vector_subtract(vertices[vertex], vertices[start], offset);
        double position = vector_dot(offset, along);
        if (position <= reach || position >= length - reach
            || vertex == surface_corner(surface, edge, 2))
            continue;
        vector_cross(offset, along, sideways);
        if (vector_length(sideways) <= MIN(reach, rim->reach[vertex])) {
            found[count++] = (struct stop){ position, vertex };
            count_joint(report, vector_length(sideways));
        }
    }
    qsort(found, count, sizeof *found, by_position);
    return count;
}

/* Slivers turn one long edge into the short ones that the other side has. */
static bool stitch_rim(struct surface *surface, struct rim *rim, struct solid_report *report,
                       struct error *err)
{
    struct stop *found = array_new(rim->count, sizeof *found);
    bool ok = found || FAIL_MEMORY(err);
    for (uint32_t edge = 0; ok && edge < 3 * surface->triangle_count; edge++) {
        if (surface->mates[edge] != NO_INDEX)
            continue;
        size_t count = find_stops_on_edge(surface, edge, rim, found, report);
        uint32_t previous = surface_corner(surface, edge, 0);
        uint32_t end = surface_corner(surface, edge, 1);
        for (size_t i = 0; ok && i < count; i++) {
            ok = mesh_add_triangle(surface->mesh, end, previous, found[i].vertex, err);
            previous = found[i].vertex;
        }
    }
    free(found);
    return ok;
}

bool cracks_close(struct surface *surface, const struct crack_limits *limits,
                  struct solid_report *report, struct error *err)
{
    if (surface->open_edge_count == 0)
        return true;
    struct box bounds = mesh_bounds(surface->mesh);
    size_t joints_before = report->crack_joints;
    struct rim rim;
    bool ok = find_rim(surface, limits->width * box_diagonal(&bounds), limits->share_of_edge, &rim)
              || FAIL_MEMORY(err);
    if (limits->mending == WELD_VERTICES)
        ok = ok && weld_rim(surface, &rim, report, err);
    else
        ok = ok && stitch_rim(surface, &rim, report, err);
    free(rim.stops);
    free(rim.reach);
    return ok && (report->crack_joints == joints_before || surface_build(surface, err));
}
