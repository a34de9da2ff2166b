/* Checks a sinogram's slices, and puts their light where frames can fetch it. */
#ifndef LITHOPIPE_FRAMES_STORE_H
#define LITHOPIPE_FRAMES_STORE_H

#include "frames/light.h"

/* Reads the whole stack. If `only_page` is not 0, that page alone is kept, as slice 0. */
bool light_store(struct light *light, bool as_greys, int only_page, const struct reporter *reporter,
                 struct error *err);

#endif
