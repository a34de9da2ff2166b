/*
 * How a welded mesh hangs together. Side s of triangle t is the half-edge 3t + s, from corner s
 * to the next. The mesh stays as it was given; triangles that face the wrong way are only marked.
 */
#ifndef LITHOPIPE_SOLID_SURFACE_H
#define LITHOPIPE_SOLID_SURFACE_H

#include "mesh/mesh.h"

#define NO_INDEX UINT32_MAX

/* Set `mesh` and leave the rest zero. */
struct surface {
    struct mesh *mesh;
    size_t triangle_count; /* the mesh's, before holes were filled */
    uint32_t *mates;       /* the half-edge that runs the other way, or NO_INDEX at a hole */
    bool *is_flipped;
    uint32_t *shells; /* of each triangle; fills too, once they are added */
    uint32_t shell_count;
    size_t open_edge_count;
    bool has_junction; /* where the angles alone had to tell which triangles belong together */
};

/* Pairs the half-edges and groups triangles into shells that agree with themselves. */
bool surface_build(struct surface *surface, struct error *err);

/* Whether most of the area is in shells that are hardly more than a flat face. */
bool surface_is_shattered(const struct surface *surface, bool *is_shattered, struct error *err);

/* Whether two triangles that are paired at an edge lie on each other, with nothing between them. */
bool surface_has_fold(const struct surface *surface);

void surface_free(struct surface *surface);

static inline uint32_t surface_corner(const struct surface *surface, uint32_t edge, uint32_t ahead)
{
    return surface->mesh->triangles[edge / 3][(edge + ahead) % 3];
}

/* Whether two half-edges on one edge belong to copies of one triangle, facing either way. */
static inline bool edges_are_twins(const struct surface *surface, uint32_t a, uint32_t b)
{
    return surface_corner(surface, a, 2) == surface_corner(surface, b, 2);
}

/* These follow the marks. */
static inline uint32_t edge_start(const struct surface *surface, uint32_t edge)
{
    return surface_corner(surface, edge, surface->is_flipped[edge / 3]);
}

static inline uint32_t edge_end(const struct surface *surface, uint32_t edge)
{
    return surface_corner(surface, edge, !surface->is_flipped[edge / 3]);
}

static inline uint32_t edge_next(const struct surface *surface, uint32_t edge)
{
    return edge - edge % 3 + (edge + 1 + surface->is_flipped[edge / 3]) % 3;
}

/* Twice the area of the half-edge's triangle, along its normal. */
void edge_area_vector(const struct surface *surface, uint32_t edge, double area[3]);

#endif
