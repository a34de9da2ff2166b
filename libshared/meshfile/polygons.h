/* Faces of any number of corners, turned into triangles. Zero-initialise it to start. */
#ifndef LITHOPIPE_MESHFILE_POLYGONS_H
#define LITHOPIPE_MESHFILE_POLYGONS_H

#include "mesh/mesh.h"

/* Larger faces wait here, since a file may give a face before its vertices. */
struct polygons {
    uint32_t *words; /* for each face its vertices, and then how many they are */
    size_t size;
    size_t capacity;
    size_t open_corners; /* of the face that is being added */
};

bool polygons_add_corner(struct polygons *polygons, uint32_t vertex, struct error *err);

/* A triangle goes straight into the mesh. Fewer than three corners add nothing. */
bool polygons_end_face(struct polygons *polygons, struct mesh *mesh, struct error *err);

/* Adds n - 2 triangles for each waiting face of n corners. All their vertices must exist. */
bool polygons_triangulate(const struct polygons *polygons, struct mesh *mesh, struct error *err);

void polygons_free(struct polygons *polygons);

#endif
