/* Open shells that only repeat another shell, or a part of one. */
#ifndef LITHOPIPE_SOLID_COPIES_H
#define LITHOPIPE_SOLID_COPIES_H

#include "solid/solid.h"
#include "solid/surface.h"

/*
 * Removes them, and builds the surface again if there were any. Once capped, they would cut into
 * the body or fill its cavities.
 */
bool copies_remove_open(struct surface *surface, struct solid_report *report, struct error *err);

#endif
