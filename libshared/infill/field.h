/* Samples a field, on any grid and in any unit of length, at each solid voxel of a part. */
#ifndef LITHOPIPE_INFILL_FIELD_H
#define LITHOPIPE_INFILL_FIELD_H

#include "infill/bins.h"
#include "infill/part.h"

/* Gives the field's own unit. Refuses a field that falls short of the part by more than one of its
 * cells. */
bool field_bin(struct bins *bins, const char *path, const struct infill_part *part, enum unit *unit,
               struct error *err);

#endif
