/* Parallel projection of a group of slices, and its exact transpose. */
#ifndef LITHOPIPE_RADON_PROJECTOR_H
#define LITHOPIPE_RADON_PROJECTOR_H

#include "radon/kernels.h"
#include "stack/sinogram.h"

/*
 * A pixel's value is the mean over the angles of the rays, interpolated at its centre. Lengths are
 * in the grid's unit.
 */
struct beam {
    struct sinogram detector; /* its size, axis, columns and angles */
    double attenuation;       /* weighs a pixel by exp(-attenuation * depth), with 0 at the axis */
    bool sweeps;              /* each angle stands for all within half a step */
};

struct direction {
    double cos;
    double sin;
};

/* Zero-initialise it. Threads can share one. */
struct projector {
    struct beam beam;
    struct tiling tiling;
    const struct radon_kernels *kernels;

    /* Rays are rows of bins, one row for each angle, with room for all that the tiles reach. */
    int margin; /* the bins before column 0 */
    int row_size;
    int fan_count;

    struct direction *directions;
    struct view *views;
    int reach; /* in bins: how far from its own place a pixel can touch */
};

/* The widest step, in degrees, that a beam may sweep over this grid. */
double projector_widest_sweep(const struct sinogram *detector, const struct grid *grid);

bool projector_create(struct projector *projector, const struct beam *beam, const struct grid *grid,
                      struct error *err);
void projector_free(struct projector *projector);

static inline size_t projector_bin_count(const struct projector *projector)
{
    return (size_t)projector->fan_count * FAN_ANGLES * projector->row_size;
}

/* Where an angle's column 0 is among the bins. */
static inline size_t projector_row(const struct projector *projector, int angle)
{
    return (size_t)angle * projector->row_size + projector->margin;
}

/* What one thread projects. Zero-initialise it. */
struct projection {
    struct lane_array bins;
    struct lane_array pixels;
    struct tile_choice *choices; /* for each tile, the pixels that take part */

    /* Unless it is NULL, for each tile and fan, which shade it has, counted from 1, or 0 for none.
     */
    const uint32_t *shade_numbers;
    const struct shade *shades;
};

/* The first call gives bins and pixels that are zero. Later ones change nothing. */
bool projection_prepare(struct projection *projection, const struct projector *projector,
                        struct error *err);
void projection_free(struct projection *projection);

/* Clears each tile with a chosen pixel, and sets those pixels from the bins. */
void project_back(const struct projector *projector, struct projection *projection);

/* Adds the chosen pixels to the bins. */
void project_forward(const struct projector *projector, struct projection *projection);

#endif
