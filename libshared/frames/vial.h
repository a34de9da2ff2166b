/* The frames that print a part in the turning vial. */
#ifndef LITHOPIPE_FRAMES_VIAL_H
#define LITHOPIPE_FRAMES_VIAL_H

#include "frames/light.h"

/* Reads the rest of an opened sinogram, and writes its frames. */
bool vial_emit(struct light *light, const struct axial_printer *printer, struct film_writer *writer,
               const struct reporter *reporter, struct error *err);

#endif
