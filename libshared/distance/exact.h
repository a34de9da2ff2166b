/* The exact distance from each voxel's centre to the nearest centre of the other phase. */
#ifndef LITHOPIPE_DISTANCE_EXACT_H
#define LITHOPIPE_DISTANCE_EXACT_H

#include "distance/job.h"

/* Writes every page, and leaves the commit to the caller. */
bool exact_distances(const struct distance_job *job, struct error *err);

#endif
