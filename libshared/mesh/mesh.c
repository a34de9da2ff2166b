#include "mesh/mesh.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "mesh/vector.h"

bool mesh_add_vertex(struct mesh *mesh, const double point[3], struct error *err)
{
    for (int axis = 0; axis < 3; axis++) {
        if (isnan(point[axis]))
            return FAIL(err, "a vertex coordinate is not a number (NaN)");
        if (fabs(point[axis]) > MESH_LARGEST_COORDINATE)
            return FAIL(err, "a vertex coordinate is absurdly large (%g)", point[axis]);
    }
    if (mesh->vertex_count >= (size_t)MESH_MOST_VERTICES)
        return FAIL(err, "has more than the limit of %d vertices", MESH_MOST_VERTICES);
    if (!ARRAY_RESERVE(mesh->vertices, mesh->vertex_capacity, mesh->vertex_count + 1))
        return FAIL_MEMORY(err);
    memcpy(mesh->vertices[mesh->vertex_count++], point, sizeof *mesh->vertices);
    return true;
}

bool mesh_add_triangle(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c, struct error *err)
{
    if (mesh->triangle_count >= MESH_MOST_TRIANGLES)
        return FAIL(err, "has more than the limit of %d triangles", MESH_MOST_TRIANGLES);
    if (!ARRAY_RESERVE(mesh->triangles, mesh->triangle_capacity, mesh->triangle_count + 1))
        return FAIL_MEMORY(err);
    uint32_t *corners = mesh->triangles[mesh->triangle_count++];
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
    return true;
}

void mesh_flip_triangle(struct mesh *mesh, size_t triangle)
{
    uint32_t *corners = mesh->triangles[triangle];
    uint32_t second = corners[1];
    corners[1] = corners[2];
    corners[2] = second;
}

void mesh_area_vector(const struct mesh *mesh, size_t triangle, double area[3])
{
    const uint32_t *corners = mesh->triangles[triangle];
    vector_of_area(mesh->vertices[corners[0]], mesh->vertices[corners[1]],
                   mesh->vertices[corners[2]], area);
}

struct box mesh_bounds(const struct mesh *mesh)
{
    struct box bounds = box_empty();
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        for (int corner = 0; corner < 3; corner++)
            box_include(&bounds, mesh->vertices[mesh->triangles[triangle][corner]]);
    }
    return bounds;
}

void mesh_transform(struct mesh *mesh, const struct transform *transform)
{
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        transform_point(transform, mesh->vertices[vertex], mesh->vertices[vertex]);
    if (!transform_mirrors(transform))
        return;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++)
        mesh_flip_triangle(mesh, triangle);
}

void mesh_free(struct mesh *mesh)
{
    free(mesh->vertices);
    free(mesh->triangles);
    *mesh = (struct mesh){ 0 };
}

struct transform transform_scaling(double x, double y, double z)
{
    return (struct transform){ { { x, 0, 0, 0 }, { 0, y, 0, 0 }, { 0, 0, z, 0 } } };
}

struct transform transform_turning(int axis, double degrees)
{
    double radians = fmod(degrees, 360) * M_PI / 180;
    double cosine = cos(radians);
    double sine = sin(radians);
    if (fmod(degrees, 90) == 0) {
        cosine = round(cosine);
        sine = round(sine);
    }
    int u = (axis + 1) % 3;
    int v = (axis + 2) % 3;
    struct transform turning = transform_scaling(1, 1, 1);
    turning.row[u][u] = cosine;
    turning.row[u][v] = -sine;
    turning.row[v][u] = sine;
    turning.row[v][v] = cosine;
    return turning;
}

struct transform transform_then(const struct transform *first, const struct transform *second)
{
    struct transform both = { 0 };
    for (int i = 0; i < 3; i++) {
        both.row[i][3] = second->row[i][3];
        for (int j = 0; j < 4; j++) {
            for (int k = 0; k < 3; k++)
                both.row[i][j] += second->row[i][k] * first->row[k][j];
        }
    }
    return both;
}

void transform_point(const struct transform *transform, const double point[3], double moved[3])
{
    double result[3];
    for (int axis = 0; axis < 3; axis++)
        result[axis] = vector_dot(transform->row[axis], point) + transform->row[axis][3];
    memcpy(moved, result, sizeof result);
}

bool transform_mirrors(const struct transform *transform)
{
    double normal[3];
    vector_cross(transform->row[0], transform->row[1], normal);
    return vector_dot(normal, transform->row[2]) < 0;
}
