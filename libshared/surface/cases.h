/*
 * The surface within a cube of eight voxel centres, for each way in which they can be solid.
 *
 * Bit a of a corner's number is its place along axis a. Edge 4a + u + 2v runs along axis a, at
 * place u on the next axis and v on the one after. Solid corners that are only diagonal on a face
 * stay apart. Both cubes at a face follow that rule, so the mesh is closed and manifold.
 */
#ifndef LITHOPIPE_SURFACE_CASES_H
#define LITHOPIPE_SURFACE_CASES_H

#include <stdint.h>

enum {
    CUBE_EDGES = 12,
    CUBE_CASES = 256,
    CUBE_MOST_LOOPS = 4
};

struct cube_case {
    uint8_t edge_count;
    uint8_t edges[CUBE_EDGES]; /* loop after loop, anticlockwise from outside, each fit for a fan */
    uint8_t loop_count;
    uint8_t loop_sizes[CUBE_MOST_LOOPS];
    uint8_t prism_axes; /* a bit for each axis along which no edge is cut */
};

static inline int edge_axis(int edge)
{
    return edge >> 2;
}

/* The corner at its low end. */
static inline int edge_corner(int edge)
{
    int axis = edge_axis(edge);
    return (edge & 1) << (axis + 1) % 3 | (edge >> 1 & 1) << (axis + 2) % 3;
}

/* The parallel edge across the cube, along another axis. */
static inline int edge_across(int edge, int axis)
{
    return edge ^ (axis == (edge_axis(edge) + 1) % 3 ? 1 : 2);
}

/* The index has a bit for each solid corner. */
void cube_cases_build(struct cube_case cases[CUBE_CASES]);

#endif
