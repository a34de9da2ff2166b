/* The chord that a ray takes through the resin. */
#ifndef LITHOPIPE_CAL_CHORDS_H
#define LITHOPIPE_CAL_CHORDS_H

#include "machine/axial.h"

struct chord {
    double offset; /* from the axis */
    double turn;   /* of its direction, in radians, counterclockwise */
    double gain;   /* the intensity at its middle, for 1 in the bath; 0 if the ray stays out */
};

/* For the ray that leaves the projector at u. */
struct chord chord_of_ray(const struct optics *optics, double u);

/* How far from the axis the rays that leave the projector up to this far out can pass. */
double chords_reach(const struct optics *optics, double half_width);

/* Whether a ray gives the same dose as the one that runs against it. */
bool chords_are_reversible(const struct optics *optics);

#endif
