/* A square of voxels in some neighbouring layers, which is exposed as one. */
#ifndef LITHOPIPE_EXPOSE_AXIAL_TILE_H
#define LITHOPIPE_EXPOSE_AXIAL_TILE_H

#include "expose/axial_light.h"

enum {
    TILE_SIDE = 8,
    TILE_AREA = TILE_SIDE * TILE_SIDE,
    SHADE_DIRECTIONS = 4096
};

/* For each voxel, and each angle t at which light can travel, a bit for each lane that is dark. */
struct shade {
    uint32_t lanes[TILE_AREA][SHADE_DIRECTIONS];
};

struct tile {
    int left; /* on the lattice */
    int top;
    float x[TILE_AREA]; /* in mm from the axis, row by row */
    float y[TILE_AREA];
    const struct shade *shade; /* NULL if nothing casts one */
};

/* The index into a shade, before it is wrapped, for an angle of at most a few turns. */
static inline int shade_direction(float angle)
{
    const float turns_ahead = 8; /* so that the cast rounds down */
    return (int)((angle * (float)(0.5 / M_PI) + turns_ahead) * SHADE_DIRECTIONS);
}

#endif
