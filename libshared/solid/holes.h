/* Finding the rims of holes and capping them. */
#ifndef LITHOPIPE_SOLID_HOLES_H
#define LITHOPIPE_SOLID_HOLES_H

#include "solid/solid.h"
#include "solid/surface.h"

/* Afterwards every shell is closed. Shells that border the same hole become one. */
bool holes_fill(struct surface *surface, struct solid_report *report, struct error *err);

#endif
