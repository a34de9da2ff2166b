#include "infill/lattice.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/hot.h"
#include "infill/relax.h"

static const struct {
    double variance;
    int euler_number;
    const char *relaxes_within;
} surfaces[] = {
    [SURFACE_P] = { 1.5, -2, "0.26 to 0.74" },
    [SURFACE_D] = { 0.25, -8, "0.16 to 0.84" },
    [SURFACE_G] = { 0.75, -4, "0.07 to 0.93" },
    [SURFACE_IWP] = { 4.5, -6, "0.37 to 0.84" },
};

static int locate(double phase, float *fraction)
{
    double place = (phase - floor(phase)) * CELL_SIDE;
    int sample = MIN((int)place, CELL_SIDE - 1);
    *fraction = (float)(place - sample);
    return sample;
}

static float mix(float a, float b, float share)
{
    return a + (b - a) * share;
}

static void relaxed_line(const float *cell, double y_phase, double z_phase, float *samples)
{
    float y_share = 0;
    float z_share = 0;
    int y = locate(y_phase, &y_share);
    int z = locate(z_phase, &z_share);
    const float *low_front = cell + cell_index(0, y, z);
    const float *low_back = cell + cell_index(0, y + 1, z);
    const float *high_front = cell + cell_index(0, y, z + 1);
    const float *high_back = cell + cell_index(0, y + 1, z + 1);
#pragma omp simd
    for (int x = 0; x < CELL_SIDE; x++)
        samples[x] = mix(mix(low_front[x], low_back[x], y_share),
                         mix(high_front[x], high_back[x], y_share), z_share);
    samples[CELL_SIDE] = samples[0];
}

/* The paper's formulas, with the terms sorted by how they depend on x. */
void lattice_line(const struct lattice *lattice, double y_phase, double z_phase,
                  struct lattice_line *line)
{
    if (lattice->relaxed) {
        relaxed_line(lattice->relaxed, y_phase, z_phase, line->samples);
        return;
    }
    double cos_y = cos(2 * M_PI * y_phase);
    double sin_y = sin(2 * M_PI * y_phase);
    double cos_z = cos(2 * M_PI * z_phase);
    double sin_z = sin(2 * M_PI * z_phase);
    double doubled_yz = 2 * (cos_y * cos_y + cos_z * cos_z - 1);
    const double terms[][4] = {
        [SURFACE_P] = { cos_y + cos_z, 1, 0, 0 },
        [SURFACE_D] = { 0, cos_y * cos_z, -sin_y * sin_z, 0 },
        [SURFACE_G] = { sin_y * cos_z, sin_z, cos_y, 0 },
        [SURFACE_IWP] = { 2 * cos_y * cos_z - doubled_yz, 2 * (cos_y + cos_z), 0, -1 },
    };
    double scale = 1 / sqrt(surfaces[lattice->type].variance);
    line->constant = (float)(terms[lattice->type][0] * scale);
    line->cosine = (float)(terms[lattice->type][1] * scale);
    line->sine = (float)(terms[lattice->type][2] * scale);
    line->doubled = (float)(terms[lattice->type][3] * scale);
}

float lattice_value(const struct lattice *lattice, const struct lattice_line *line, double x_phase)
{
    if (lattice->relaxed) {
        float fraction = 0;
        int sample = locate(x_phase, &fraction);
        return mix(line->samples[sample], line->samples[sample + 1], fraction);
    }
    double cosine = cos(2 * M_PI * x_phase);
    return (float)(line->constant + line->cosine * cosine + line->sine * sin(2 * M_PI * x_phase)
                   + line->doubled * (2 * cosine * cosine - 1));
}

HOT_LOOP void lattice_span(const struct lattice *lattice, const struct lattice_line *line, int left,
                           int right, float *restrict values)
{
    if (lattice->relaxed) {
#pragma omp simd
        for (int x = left; x < right; x++) {
            int sample = lattice->samples[x];
            values[x] =
                mix(line->samples[sample], line->samples[sample + 1], lattice->fractions[x]);
        }
        return;
    }
#pragma omp simd
    for (int x = left; x < right; x++)
        values[x] = line->constant + line->cosine * lattice->cosines[x]
                    + line->sine * lattice->sines[x] + line->doubled * lattice->doubled[x];
}

void lattice_sample_cell(const struct lattice *lattice, float *cell)
{
    for (int z = 0; z < CELL_SIDE; z++) {
        for (int y = 0; y < CELL_SIDE; y++) {
            struct lattice_line line = { 0 };
            lattice_line(lattice, (double)y / CELL_SIDE, (double)z / CELL_SIDE, &line);
            for (int x = 0; x < CELL_SIDE; x++)
                cell[cell_index(x, y, z)] = lattice_value(lattice, &line, (double)x / CELL_SIDE);
        }
    }
}

static void standardise(float *cell)
{
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < CELL_SAMPLES; i++) {
        sum += cell[i];
        squares += cell[i] * cell[i];
    }
    double mean = sum / CELL_SAMPLES;
    double deviation = sqrt(squares / CELL_SAMPLES - mean * mean);
    for (int i = 0; i < CELL_SAMPLES; i++)
        cell[i] = (float)((cell[i] - mean) / deviation);
}

bool lattice_relax(struct lattice *lattice, double density, struct error *err)
{
    float *cell = array_new(CELL_SAMPLES, sizeof *cell);
    if (!cell)
        return FAIL_MEMORY(err);
    lattice_sample_cell(lattice, cell);
    lattice->relaxed = cell;
    cell_set_density(cell, density);
    if (!cell_relax(cell, density, err))
        return false;
    if (cell_euler_number(cell, 0) != surfaces[lattice->type].euler_number)
        return FAIL(
            err, "%s comes apart as it relaxes at a density of %.3g; it holds from about %s",
            surface_type_names[lattice->type], density, surfaces[lattice->type].relaxes_within);
    standardise(cell);
    return true;
}

bool lattice_set_columns(struct lattice *lattice, const struct grid *grid, double shift)
{
    size_t width = (size_t)grid->width;
    lattice->cosines = array_new(width, sizeof(float));
    lattice->sines = array_new(width, sizeof(float));
    lattice->doubled = array_new(width, sizeof(float));
    lattice->samples = array_new(width, sizeof(int));
    lattice->fractions = array_new(width, sizeof(float));
    if (!lattice->cosines || !lattice->sines || !lattice->doubled || !lattice->samples
        || !lattice->fractions)
        return false;
    for (int x = 0; x < grid->width; x++) {
        double phase = grid_x(grid, x + shift) / lattice->period;
        lattice->cosines[x] = (float)cos(2 * M_PI * phase);
        lattice->sines[x] = (float)sin(2 * M_PI * phase);
        lattice->doubled[x] = (float)cos(4 * M_PI * phase);
        lattice->samples[x] = locate(phase, &lattice->fractions[x]);
    }
    return true;
}

void lattice_free(struct lattice *lattice)
{
    free(lattice->relaxed);
    free(lattice->cosines);
    free(lattice->sines);
    free(lattice->doubled);
    free(lattice->samples);
    free(lattice->fractions);
}
