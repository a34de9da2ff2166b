/*
 * The light that each frame sends towards some neighbouring layers, before it meets the vial.
 *
 * It is kept at evenly spaced knots along u, and is linear between them. The layers lie side by
 * side in lanes, since rays take the same way in all of them.
 */
#ifndef LITHOPIPE_EXPOSE_AXIAL_LIGHT_H
#define LITHOPIPE_EXPOSE_AXIAL_LIGHT_H

#include "expose/axial_reel.h"

enum {
    LANES = 32,
    LIGHT_MARGIN = 16 /* dark knots before and after each frame's */
};

/* A value for each layer. */
struct lanes {
    _Alignas(64) float of[LANES];
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct lighting {
    double first_u; /* in mm */
    double spacing;
    int knot_count;
    bool is_dark;
    struct lanes *knots; /* in mW/cm² */
    size_t knot_capacity;
    float *patch; /* the pixels of one frame that reach these layers, twice over */
    size_t patch_capacity;
};

static inline struct lanes *lighting_of_frame(const struct lighting *light, size_t frame)
{
    return light->knots + LIGHT_MARGIN + frame * (size_t)(light->knot_count + LIGHT_MARGIN);
}

/* Leaves out the columns that shine past the vial. */
void lighting_crop_to_vial(const struct axial_printer *printer, struct window *window);

/* The least and greatest u and h, in mm, that the reel lights. */
void lighting_reach(const struct reel *reel, double u[2], double h[2]);

/* What lighting_gather needs. */
double lighting_bytes(const struct reel *reel);

/* For the layers at h, h + step and so on. Lanes from `count` on stay dark. */
bool lighting_gather(struct lighting *light, const struct reel *reel, double h, double step,
                     int count, struct error *err);

void lighting_free(struct lighting *light);

#endif
