#include "infill/walls.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "infill/spread.h"

enum {
    BISECTIONS = 8
};

/* The sheet lies between two levels, so it is thinnest where the function is steepest. */
static bool measure_sheet(float *cell, double density, struct walls *walls)
{
    float *nearness = array_new(CELL_SAMPLES, sizeof *nearness);
    if (!nearness)
        return false;
    cell_set_density(cell, 0.5);
    float steepest = 0;
    for (int i = 0; i < CELL_SAMPLES; i++) {
        float slope =
            cell_slope(cell, i % CELL_SIDE, i / CELL_SIDE % CELL_SIDE, i / CELL_SIDE / CELL_SIDE);
        nearness[i] = -fabsf(cell[i]);
        if (fabsf(cell[i]) < slope / 2)
            steepest = fmaxf(steepest, slope);
    }
    struct spread spread;
    spread_count(&spread, nearness, CELL_SAMPLES);
    free(nearness);
    float half_width = -spread_level(&spread, density);
    walls->thinnest = 2 * half_width / steepest;
    walls->closes_pores =
        cell_euler_number(cell, half_width) > 0 || cell_euler_number(cell, -half_width) > 0;
    return true;
}

/* Eroded by more than its necks' radius, a network is separate blobs and has no loops left. */
static bool measure_network(float *cell, double density, struct walls *walls)
{
    cell_set_density(cell, density);
    bool has_loops = cell_euler_number(cell, 0) < 0;
    walls->falls_apart = !has_loops && density < 0.5;
    walls->closes_pores = !has_loops && density > 0.5;
    if (walls->falls_apart)
        return true;
    if (!cell_make_distance(cell))
        return false;
    float radius = (float)CELL_SIDE / 2;
    while (radius > 0 && cell_euler_number(cell, radius) >= 0)
        radius--;
    for (int count = 1; count <= BISECTIONS; count++) {
        float larger = radius + ldexpf(1, -count);
        if (cell_euler_number(cell, larger) < 0)
            radius = larger;
    }
    walls->thinnest = 2 * radius;
    return true;
}

bool walls_measure(const struct lattice *lattice, double density, bool is_sheet,
                   struct walls *walls)
{
    *walls = (struct walls){ 0 };
    if (density >= 1) {
        walls->thinnest = INFINITY;
        return true;
    }
    float *cell = array_new(CELL_SAMPLES, sizeof *cell);
    if (!cell)
        return false;
    lattice_sample_cell(lattice, cell);
    bool ok = (is_sheet ? measure_sheet : measure_network)(cell, density, walls);
    walls->thinnest *= lattice->period / CELL_SIDE;
    free(cell);
    return ok;
}
