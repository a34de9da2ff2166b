/* The distance from each voxel's centre to the surface itself, from an ldni or grey stack. */
#ifndef LITHOPIPE_DISTANCE_SUBVOXEL_H
#define LITHOPIPE_DISTANCE_SUBVOXEL_H

#include "distance/job.h"

/* Writes every page, and leaves the commit to the caller. */
bool subvoxel_distances(const struct distance_job *job, struct error *err);

#endif
