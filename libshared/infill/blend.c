#include "infill/blend.h"

#include <stdlib.h>

#include "base/array.h"
#include "infill/spread.h"
#include "stack/layering.h"

/* The share of the way from one lattice to the next over which they fade. */
#define FADE 0.5

/* Where I-WP is minimal, its solid has this share. The other three halve space. */
#define IWP_MINIMAL_DENSITY 0.536

/* Below any value of a standardised function. */
#define SOLID_LEVEL (-100.0F)

enum {
    LEAST_VOXELS_PER_CELL = 4,
    FADE_STEPS = 64,
    SAMPLES = 1 << 15,
    SAMPLED_PERIODS = 5 /* so that two lattices meet in every phase that they can */
};

static double between(const double ends[2], double grade)
{
    return ends[0] + (ends[1] - ends[0]) * CLAMP(grade, 0, 1);
}

/* The grade that is `offset` steps from a lattice's own. */
static double grade_near(const struct blend *blend, int index, double offset)
{
    return blend->lattice_count == 1 ? 0.5 + offset : (index + offset) / (blend->lattice_count - 1);
}

static bool choose_lattices(struct blend *blend, const struct infill_request *request,
                            const struct layer *first, struct error *err)
{
    double from = length_in(request->cells[0], first->unit);
    double to = length_in(request->cells[1], first->unit);
    double pitch = layer_coarsest_pitch(first);
    if (fmin(from, to) < (LEAST_VOXELS_PER_CELL - GRID_TOLERANCE) * pitch)
        return FAIL(err, "a cell of %g %s is under %d voxels; enlarge it, or slice more finely",
                    fmin(from, to), unit_name(first->unit), LEAST_VOXELS_PER_CELL);
    double doublings = ceil(fabs(log2(to / from)) - 1e-9);
    if (!(doublings < BLEND_MOST_LATTICES))
        return FAIL_MISUSE(err, "one cell may be at most %d times the other",
                           1 << (BLEND_MOST_LATTICES - 1));
    int steps = MAX((int)doublings, request->types[0] != request->types[1]);
    blend->lattice_count = steps + 1;
    for (int i = 0; i <= steps; i++) {
        blend->lattices[i].type = request->types[2 * i > steps];
        blend->lattices[i].period = from * pow(to / from, (double)i / MAX(steps, 1));
    }
    return true;
}

static bool relax_lattices(struct blend *blend, const struct infill_request *request,
                           struct error *err)
{
    for (int i = 0; i < blend->lattice_count; i++) {
        struct lattice *lattice = &blend->lattices[i];
        double minimal = lattice->type == SURFACE_IWP ? IWP_MINIMAL_DENSITY : 0.5;
        double density = between(request->densities, grade_near(blend, i, 0));
        if (!lattice_relax(lattice, request->is_sheet ? minimal : density, err))
            return false;
    }
    return true;
}

static bool note_walls(struct blend *blend, const struct lattice *lattice, double density,
                       struct error *err)
{
    struct walls walls;
    if (!walls_measure(lattice, density, blend->is_sheet, &walls))
        return FAIL_MEMORY(err);
    if (walls.falls_apart)
        return FAIL(err,
                    "a network of %s falls into loose balls at a density of %.3g; raise it, or "
                    "give --sheet",
                    surface_type_names[lattice->type], density);
    blend->walls.thinnest = fmin(blend->walls.thinnest, walls.thinnest);
    blend->walls.closes_pores |= walls.closes_pores;
    return true;
}

static bool measure_walls(struct blend *blend, const struct infill_request *request,
                          struct error *err)
{
    blend->walls.thinnest = INFINITY;
    for (int i = 0; i < blend->lattice_count; i++) {
        double before = between(request->densities, grade_near(blend, i, -0.5));
        double after = between(request->densities, grade_near(blend, i, 0.5));
        if (!note_walls(blend, &blend->lattices[i], before, err)
            || (after != before && !note_walls(blend, &blend->lattices[i], after, err)))
            return false;
    }
    return true;
}

/* At the same evenly scattered places for every lattice: multiples of an irrational step. */
static void sample_lattice(const struct blend *blend, int index, float *values)
{
    static const double steps[3] = { 0.8191725133961645, 0.6710436067037893, 0.5497004779019703 };
    const struct lattice *lattice = &blend->lattices[index];
    double longest =
        fmax(blend->lattices[0].period, blend->lattices[blend->lattice_count - 1].period);
    double periods = (blend->lattice_count == 1 ? 1 : SAMPLED_PERIODS) * longest / lattice->period;
    struct lattice_line line = { 0 };
    for (int i = 0; i < SAMPLES; i++) {
        double phases[3];
        for (int axis = 0; axis < 3; axis++)
            phases[axis] = (i * steps[axis] - floor(i * steps[axis])) * periods;
        lattice_line(lattice, phases[1], phases[2], &line);
        values[i] = lattice_value(lattice, &line, phases[0]);
    }
}

static float place_at(const struct blend *blend, double grade)
{
    double steps = grade * (blend->lattice_count - 1);
    double along = CLAMP((steps - floor(steps) - 0.5) / FADE + 0.5, 0, 1);
    double eased = along * along * (3 - 2 * along);
    return (float)(floor(steps) + round(eased * FADE_STEPS) / FADE_STEPS);
}

/* Returns the middle value. */
static float spread_mixture(const struct blend *blend, const float *samples, float place,
                            float *mixture, struct spread *spread)
{
    int index = (int)place;
    const float *from = samples + (size_t)index * SAMPLES;
    const float *to = samples + (size_t)MIN(index + 1, blend->lattice_count - 1) * SAMPLES;
    for (int i = 0; i < SAMPLES; i++)
        mixture[i] = from[i] + (to[i] - from[i]) * (place - (float)index);
    spread_count(spread, mixture, SAMPLES);
    float middle = spread_level(spread, 0.5);
    if (blend->is_sheet) {
        for (int i = 0; i < SAMPLES; i++)
            mixture[i] = -fabsf(mixture[i] - middle);
        spread_count(spread, mixture, SAMPLES);
    }
    return middle;
}

static bool calibrate(struct blend *blend, const struct infill_request *request, struct error *err)
{
    float *samples = array_new((size_t)(blend->lattice_count + 1) * SAMPLES, sizeof *samples);
    if (!samples)
        return FAIL_MEMORY(err);
    for (int i = 0; i < blend->lattice_count; i++)
        sample_lattice(blend, i, samples + (size_t)i * SAMPLES);
    float *mixture = samples + (size_t)blend->lattice_count * SAMPLES;
    struct spread spread;
    float middle = 0;
    for (int knot = 0; knot < BLEND_KNOTS; knot++) {
        double grade = (double)knot / (BLEND_KNOTS - 1);
        double density = between(request->densities, grade);
        blend->places[knot] = place_at(blend, grade);
        if (knot == 0 || blend->places[knot] != blend->places[knot - 1])
            middle = spread_mixture(blend, samples, blend->places[knot], mixture, &spread);
        blend->middles[knot] = middle;
        blend->densities[knot] = (float)density;
        blend->levels[knot] = density >= 1 ? SOLID_LEVEL : spread_level(&spread, density);
    }
    free(samples);
    return true;
}

bool blend_plan(struct blend *blend, const struct infill_request *request,
                const struct layer *first, struct error *err)
{
    blend->is_sheet = request->is_sheet;
    return choose_lattices(blend, request, first, err)
           && (!request->relaxes || relax_lattices(blend, request, err))
           && measure_walls(blend, request, err) && calibrate(blend, request, err);
}

void blend_free(struct blend *blend)
{
    for (int i = 0; i < blend->lattice_count; i++)
        lattice_free(&blend->lattices[i]);
}
