#include "infill/cell.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "infill/spread.h"

enum {
    SWEEPS = 16 /* each of the eight diagonal directions twice, since paths wrap around */
};

float cell_slope(const float *cell, int x, int y, int z)
{
    float along_x = cell[cell_index(x + 1, y, z)] - cell[cell_index(x - 1, y, z)];
    float along_y = cell[cell_index(x, y + 1, z)] - cell[cell_index(x, y - 1, z)];
    float along_z = cell[cell_index(x, y, z + 1)] - cell[cell_index(x, y, z - 1)];
    return sqrtf(along_x * along_x + along_y * along_y + along_z * along_z) / 2;
}

void cell_set_density(float *cell, double density)
{
    struct spread spread;
    spread_count(&spread, cell, CELL_SAMPLES);
    float level = spread_level(&spread, density);
    for (int i = 0; i < CELL_SAMPLES; i++)
        cell[i] -= level;
}

static bool borders_surface(const float *cell, int x, int y, int z)
{
    bool is_solid = cell[cell_index(x, y, z)] > 0;
    for (int step = -1; step <= 1; step += 2) {
        if ((cell[cell_index(x + step, y, z)] > 0) != is_solid
            || (cell[cell_index(x, y + step, z)] > 0) != is_solid
            || (cell[cell_index(x, y, z + step)] > 0) != is_solid)
            return true;
    }
    return false;
}

/* The upwind solution of |gradient| = 1, given the nearer neighbour along each axis. */
static float arrival(float a, float b, float c)
{
    float low = MIN(MIN(a, b), c);
    float high = MAX(MAX(a, b), c) - low;
    float middle = MAX(MIN(a, b), MIN(MAX(a, b), c)) - low;
    if (middle >= 1)
        return low + 1;
    float from_two = (middle + sqrtf(2 - middle * middle)) / 2;
    if (from_two <= high)
        return low + from_two;
    float sum = middle + high;
    return low + (sum + sqrtf(sum * sum - 3 * (middle * middle + high * high - 1))) / 3;
}

static void sweep_row(float *distances, const bool *is_fixed, int y, int z, bool is_backward)
{
    int start = cell_index(0, y, z);
    float *row = distances + start;
    const float *front = distances + cell_index(0, y - 1, z);
    const float *back = distances + cell_index(0, y + 1, z);
    const float *below = distances + cell_index(0, y, z - 1);
    const float *above = distances + cell_index(0, y, z + 1);
    for (int step = 0; step < CELL_SIDE; step++) {
        int x = is_backward ? CELL_SIDE - 1 - step : step;
        if (is_fixed[start + x])
            continue;
        float beside = MIN(row[cell_index(x - 1, 0, 0)], row[cell_index(x + 1, 0, 0)]);
        float reached = arrival(beside, MIN(front[x], back[x]), MIN(below[x], above[x]));
        row[x] = MIN(row[x], reached);
    }
}

bool cell_make_distance(float *cell)
{
    float *distances = array_new(CELL_SAMPLES, sizeof *distances);
    bool *is_fixed = array_new(CELL_SAMPLES, sizeof *is_fixed);
    bool ok = distances && is_fixed;
    for (int i = 0; ok && i < CELL_SAMPLES; i++) {
        int x = i % CELL_SIDE;
        int y = i / CELL_SIDE % CELL_SIDE;
        int z = i / CELL_SIDE / CELL_SIDE;
        is_fixed[i] = borders_surface(cell, x, y, z);
        distances[i] =
            is_fixed[i] ? fminf(fabsf(cell[i]) / cell_slope(cell, x, y, z), 1) : (float)CELL_SIDE;
    }
    for (int sweep = 0; ok && sweep < SWEEPS; sweep++) {
        for (int row = 0; row < CELL_SIDE * CELL_SIDE; row++) {
            int y = row % CELL_SIDE;
            int z = row / CELL_SIDE;
            sweep_row(distances, is_fixed, sweep & 2 ? -y : y, sweep & 4 ? -z : z, sweep & 1);
        }
    }
    for (int i = 0; ok && i < CELL_SAMPLES; i++)
        cell[i] = cell[i] > 0 ? distances[i] : -distances[i];
    free(distances);
    free(is_fixed);
    return ok;
}

/* The vertex, three edges, three faces and cube that begin at a sample, with alternating signs. */
static int euler_share(const float *cell, float level, int x, int y, int z)
{
    bool is_in[8];
    for (int corner = 0; corner < 8; corner++)
        is_in[corner] =
            cell[cell_index(x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2))] > level;
    bool has_xy = is_in[1] && is_in[2] && is_in[3];
    bool has_xz = is_in[1] && is_in[4] && is_in[5];
    bool has_yz = is_in[2] && is_in[4] && is_in[6];
    return 1 - (is_in[1] + is_in[2] + is_in[4]) + (has_xy + has_xz + has_yz)
           - (has_xy && has_xz && has_yz && is_in[7]);
}

int cell_euler_number(const float *cell, float level)
{
    int number = 0;
    for (int i = 0; i < CELL_SAMPLES; i++) {
        if (cell[i] > level)
            number += euler_share(cell, level, i % CELL_SIDE, i / CELL_SIDE % CELL_SIDE,
                                  i / CELL_SIDE / CELL_SIDE);
    }
    return number;
}
