/* Which triangles a ray along +x meets, for testing points against shells. */
#ifndef LITHOPIPE_SOLID_PROBE_H
#define LITHOPIPE_SOLID_PROBE_H

#include "mesh/mesh.h"

/* Triangles sorted into cells in y and z. Zero-initialise it. */
struct probe {
    const struct mesh *mesh;
    struct box bounds;
    int cells_per_side;
    size_t *cell_starts;
    uint32_t *triangles;
};

bool probe_build(struct probe *probe, const struct mesh *mesh, struct error *err);

/* The triangles that the ray from the point may meet. */
const uint32_t *probe_candidates(const struct probe *probe, const double point[3], size_t *count);

/* 1 if the ray leaves through the triangle, -1 if it enters, 0 if it misses. */
int probe_crossing(const struct probe *probe, const double point[3], uint32_t triangle);

void probe_free(struct probe *probe);

#endif
