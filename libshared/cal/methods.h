/*
 * The optimisers. Each starts from a batch whose values are the part's projection, and leaves
 * values between 0 and `full` that cure near CURING_LEVEL. Each counts its iterations by lane.
 */
#ifndef LITHOPIPE_CAL_METHODS_H
#define LITHOPIPE_CAL_METHODS_H

#include "cal/batch.h"

bool optimise_band(struct batch *batch, int iterations[LANES], struct error *err);
bool optimise_kelly(struct batch *batch, int iterations[LANES], struct error *err);
bool optimise_osmo(struct batch *batch, int iterations[LANES], struct error *err);

#endif
