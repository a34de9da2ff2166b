/*
 * The frames for the flat test rig of Kelly et al., section 4.1: a thin layer of resin, lit from
 * above with what one slice would get in the vial.
 */
#ifndef LITHOPIPE_FRAMES_FLAT_H
#define LITHOPIPE_FRAMES_FLAT_H

#include "frames/light.h"

/* Reads the rest of an opened sinogram, and writes the frames of the slice that contains z. */
bool flat_emit(struct light *light, struct length z, const struct axial_printer *printer,
               struct film_writer *writer, const struct reporter *reporter, struct error *err);

#endif
