/* Merging vertices, so that triangles that touch share indices. */
#ifndef LITHOPIPE_SOLID_WELD_H
#define LITHOPIPE_SOLID_WELD_H

#include "mesh/mesh.h"

bool weld_equal_vertices(struct mesh *mesh, struct error *err);

/* Replaces each index i by replacement[i], and drops the triangles that collapse. */
void weld_renumber(struct mesh *mesh, const uint32_t *replacement);

#endif
