/* Telling cavities from shells that are inside out, by what lies around them. */
#ifndef LITHOPIPE_SOLID_NESTING_H
#define LITHOPIPE_SOLID_NESTING_H

#include "solid/solid.h"
#include "solid/surface.h"

/* Rewrites the mesh of a closed surface so that all its triangles face out of the material. */
bool nesting_settle(struct surface *surface, struct solid_report *report, struct error *err);

#endif
