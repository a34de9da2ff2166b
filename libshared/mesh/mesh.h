/* A triangle mesh. Zero-initialise it to start. */
#ifndef LITHOPIPE_MESH_MESH_H
#define LITHOPIPE_MESH_MESH_H

#include <stddef.h>
#include <stdint.h>

#include "base/box.h"
#include "base/error.h"

#define MESH_MOST_TRIANGLES 200000000
#define MESH_MOST_VERTICES (3 * MESH_MOST_TRIANGLES)

/* Far beyond any part, and small enough that volumes cannot overflow. */
#define MESH_LARGEST_COORDINATE 1e15

struct mesh {
    double (*vertices)[3];
    uint32_t (*triangles)[3]; /* counter-clockwise seen from outside */
    size_t vertex_count;
    size_t vertex_capacity;
    size_t triangle_count;
    size_t triangle_capacity;
};

/* An affine map: x' = row[0][0] x + row[0][1] y + row[0][2] z + row[0][3], and so on. */
struct transform {
    double row[3][4];
};

/* Refuses a coordinate that is NaN, infinite or absurdly large. */
bool mesh_add_vertex(struct mesh *mesh, const double point[3], struct error *err);

/* The caller sees to it that the three vertices exist by the time the mesh is used. */
bool mesh_add_triangle(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c, struct error *err);

void mesh_flip_triangle(struct mesh *mesh, size_t triangle);

/* Twice the triangle's area, as a vector along its outward normal. */
void mesh_area_vector(const struct mesh *mesh, size_t triangle, double area[3]);

/* The box around the vertices that triangles use. */
struct box mesh_bounds(const struct mesh *mesh);

/* Moves the mesh. A mirroring map reverses the triangles too, so that outside stays outside. */
void mesh_transform(struct mesh *mesh, const struct transform *transform);

void mesh_free(struct mesh *mesh);

struct transform transform_scaling(double x, double y, double z);

/* Counter-clockwise seen from the positive end of the axis. Quarter turns are exact. */
struct transform transform_turning(int axis, double degrees);

/* The map that applies `first` and then `second`. */
struct transform transform_then(const struct transform *first, const struct transform *second);

void transform_point(const struct transform *transform, const double point[3], double moved[3]);
bool transform_mirrors(const struct transform *transform);

#endif
