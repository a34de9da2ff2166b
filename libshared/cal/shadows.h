/* Where opaque inserts stop the rays. */
#ifndef LITHOPIPE_CAL_SHADOWS_H
#define LITHOPIPE_CAL_SHADOWS_H

#include "radon/projector.h"

/* `opaque` has, for each pixel of the tiling, a bit for each lane. Sets a stop for every bin. */
void cast_shadows(const struct projector *projector, const uint16_t *opaque, struct lanes *stops);

#endif
