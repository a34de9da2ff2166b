/* Triangles that span one hole. */
#ifndef LITHOPIPE_SOLID_CAP_H
#define LITHOPIPE_SOLID_CAP_H

#include "mesh/mesh.h"

/* A vertex of the hole's rim, which runs the way that the triangles around it do. */
struct rim_point {
    uint32_t vertex;
    double normal[3]; /* of the triangle on the edge to the next point; of length 1, or 0 */
};

/* Adds count - 2 triangles to the mesh, and uses up the points. */
bool cap_add(struct mesh *mesh, struct rim_point *points, size_t count, struct error *err);

#endif
