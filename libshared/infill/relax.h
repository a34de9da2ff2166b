/* Equations 1 and 2 of Li et al.: a phase field that flows to constant mean curvature. */
#ifndef LITHOPIPE_INFILL_RELAX_H
#define LITHOPIPE_INFILL_RELAX_H

#include "base/error.h"

/* Takes a cell with the given density, and leaves the signed distance from the relaxed surface. */
bool cell_relax(float *cell, double density, struct error *err);

#endif
