/* One period of a lattice as samples. The solid is where they are above 0. */
#ifndef LITHOPIPE_INFILL_CELL_H
#define LITHOPIPE_INFILL_CELL_H

#include <stdbool.h>
#include <stddef.h>

enum {
    CELL_SIDE = 48,
    CELL_SAMPLES = CELL_SIDE * CELL_SIDE * CELL_SIDE
};

/* Sample i lies at i / CELL_SIDE of the period. Indices may be up to a period out of range. */
static inline int cell_index(int x, int y, int z)
{
    return ((z + CELL_SIDE) % CELL_SIDE * CELL_SIDE + (y + CELL_SIDE) % CELL_SIDE) * CELL_SIDE
           + (x + CELL_SIDE) % CELL_SIDE;
}

/* The length of the gradient at a sample, per sample. */
float cell_slope(const float *cell, int x, int y, int z);

/* Lowers or raises all samples so that this share of them is above 0. */
void cell_set_density(float *cell, double density);

/* Replaces the samples by their signed distance from the surface. False without memory. */
bool cell_make_distance(float *cell);

/* Of the periodic solid above the level: its pieces, less its loops, plus its closed pores. */
int cell_euler_number(const float *cell, float level);

#endif
