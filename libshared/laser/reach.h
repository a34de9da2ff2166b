/* Whether a job fits its machine. */
#ifndef LITHOPIPE_LASER_REACH_H
#define LITHOPIPE_LASER_REACH_H

#include "laser/job.h"

/* Refuses bounds that are larger than a hybrid's panel, or too tall for it. */
bool reach_check_bounds(const struct laser_job *job, struct error *err);

/* Refuses steps beyond the field, the panel, the calibrated area or the z travel. */
bool reach_check_steps(const struct laser_job *job, struct error *err);

#endif
