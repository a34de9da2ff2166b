/* How a sinogram meets the canvas: whether it lines up with the pixels, and whether it fits. */
#ifndef LITHOPIPE_FRAMES_FIT_H
#define LITHOPIPE_FRAMES_FIT_H

#include "frames/light.h"

/* A pixel's centre on the boundary of two slices is in the upper one, by this share of a slice. */
#define SLICE_TIE 1e-6

/* Where u lies in the sinogram, whose column c covers c to c + 1. */
static inline double fit_column(const struct light *light, double u, bool is_mirrored)
{
    return ((is_mirrored ? -u : u) - light->u0) / light->du;
}

/* The same for slices. */
static inline double fit_slice(const struct light *light, double h)
{
    return (h - light->bottom) / light->dz;
}

/* Whether each pixel shows one column of one slice, as it is. */
bool fit_is_exact(const struct light *light, const struct canvas *canvas);

/* A window around all that the stored light reaches. Refuses light off the canvas, or none. */
bool fit_window(const struct light *light, const struct canvas *canvas, struct extent *window,
                struct error *err);

/* Warns of each resampling that undoes some of the optimiser's work. */
void fit_warn(const struct light *light, const struct axial_printer *printer,
              const struct canvas *canvas, const struct reporter *reporter);

/* Of those, only columns that are finer than the pixels. */
void fit_warn_of_pitch(const struct light *light, const struct canvas *canvas,
                       const struct reporter *reporter);

#endif
