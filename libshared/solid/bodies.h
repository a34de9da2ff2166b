/* Bodies that a file lists one after the other, as most do. */
#ifndef LITHOPIPE_SOLID_BODIES_H
#define LITHOPIPE_SOLID_BODIES_H

#include "solid/surface.h"

/*
 * Takes each run of triangles that closes on itself out of the rings that it shares with others.
 * Unlike the angles at a junction, this holds whichever way the triangles face. Returns whether a
 * ring changed.
 */
bool bodies_detach(const struct surface *surface, uint32_t *rings);

#endif
