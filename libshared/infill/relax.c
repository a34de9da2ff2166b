#include "infill/relax.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "infill/cell.h"

/* The interface's width in samples, and the time step over its square. Above 4 is unstable. */
#define EPSILON 0.7
#define TAU 2.5

/* The flow must stop once it has settled: left to run, rounding tips it into another topology. */
#define SETTLED_CHANGE 4e-4
#define LEAST_PHASE 1e-4F

enum {
    MOST_STEPS = 400,
    HALF_SIDE = CELL_SIDE / 2 + 1,
    MODES = CELL_SIDE * CELL_SIDE * HALF_SIDE
};

struct phase_flow {
    float *next;
    fftwf_complex *spectrum;
    float *damping; /* of each mode, with the transform's scale */
    fftwf_plan to_spectrum;
    fftwf_plan from_spectrum;
};

static double wave_number(int index)
{
    return 2 * M_PI * MIN(index, CELL_SIDE - index) / CELL_SIDE;
}

static bool start(struct phase_flow *flow)
{
    flow->next = fftwf_alloc_real(CELL_SAMPLES);
    flow->spectrum = fftwf_alloc_complex(MODES);
    flow->damping = array_new(MODES, sizeof *flow->damping);
    if (!flow->next || !flow->spectrum || !flow->damping)
        return false;
    for (int mode = 0; mode < MODES; mode++) {
        double x = wave_number(mode % HALF_SIDE);
        double y = wave_number(mode / HALF_SIDE % CELL_SIDE);
        double z = wave_number(mode / HALF_SIDE / CELL_SIDE);
        double divisor = 1 + TAU * EPSILON * EPSILON * (x * x + y * y + z * z);
        flow->damping[mode] = (float)(1 / (divisor * CELL_SAMPLES));
    }
    flow->to_spectrum = fftwf_plan_dft_r2c_3d(CELL_SIDE, CELL_SIDE, CELL_SIDE, flow->next,
                                              flow->spectrum, FFTW_ESTIMATE);
    flow->from_spectrum = fftwf_plan_dft_c2r_3d(CELL_SIDE, CELL_SIDE, CELL_SIDE, flow->spectrum,
                                                flow->next, FFTW_ESTIMATE);
    return flow->to_spectrum && flow->from_spectrum;
}

/* The reaction is explicit and the diffusion implicit. Returns the largest change. */
static float step(struct phase_flow *flow, float *phase)
{
    double weights = 0;
    double forces = 0;
    for (int i = 0; i < CELL_SAMPLES; i++) {
        float weight = phase[i] * (1 - phase[i]);
        weights += weight;
        forces += weight * (phase[i] - 0.5F);
    }
    float balance = (float)(0.5 + forces / weights); /* keeps the volume */
    for (int i = 0; i < CELL_SAMPLES; i++)
        flow->next[i] = phase[i] + (float)TAU * phase[i] * (1 - phase[i]) * (phase[i] - balance);

    fftwf_execute(flow->to_spectrum);
    for (int mode = 0; mode < MODES; mode++) {
        flow->spectrum[mode][0] *= flow->damping[mode];
        flow->spectrum[mode][1] *= flow->damping[mode];
    }
    fftwf_execute(flow->from_spectrum);

    float change = 0;
#pragma omp simd reduction(max : change)
    for (int i = 0; i < CELL_SAMPLES; i++) {
        change = MAX(change, fabsf(flow->next[i] - phase[i]));
        phase[i] = flow->next[i];
    }
    return change;
}

static void finish(struct phase_flow *flow)
{
    if (flow->to_spectrum)
        fftwf_destroy_plan(flow->to_spectrum);
    if (flow->from_spectrum)
        fftwf_destroy_plan(flow->from_spectrum);
    fftwf_free(flow->next);
    fftwf_free(flow->spectrum);
    free(flow->damping);
}

bool cell_relax(float *cell, double density, struct error *err)
{
    /* Starting from the interface's resting profile keeps the topology of the nodal surface. */
    struct phase_flow flow = { 0 };
    bool ok = start(&flow) && cell_make_distance(cell);
    for (int i = 0; ok && i < CELL_SAMPLES; i++)
        cell[i] = 1 / (1 + expf(-cell[i] / (float)(M_SQRT2 * EPSILON)));
    for (int count = 0; ok && count < MOST_STEPS; count++) {
        if (step(&flow, cell) < SETTLED_CHANGE)
            break;
    }
    finish(&flow);
    if (!ok)
        return FAIL_MEMORY(err);

    /* The inverse of the profile is nearly linear across the interface. */
    for (int i = 0; i < CELL_SAMPLES; i++) {
        float phase = CLAMP(cell[i], LEAST_PHASE, 1 - LEAST_PHASE);
        cell[i] = logf(phase / (1 - phase));
    }
    cell_set_density(cell, density);
    return cell_make_distance(cell) || FAIL_MEMORY(err);
}
