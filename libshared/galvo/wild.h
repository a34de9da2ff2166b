/* Finding the points of a grid that were measured or typed wrongly. */
#ifndef LITHOPIPE_GALVO_WILD_H
#define LITHOPIPE_GALVO_WILD_H

#include "galvo/grid.h"

/* Fails if a point strays from the others far more than they do from each other. */
bool galvo_check_wild(const struct galvo_grid *grid, struct error *err);

/* Fails if a cell is turned over or flat, so that two places would have the same angles. */
bool galvo_check_folds(const struct galvo_grid *grid, struct error *err);

#endif
