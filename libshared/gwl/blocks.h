/* Shares a job's sheets among blocks, and puts those in the order of printing. */
#ifndef LITHOPIPE_GWL_BLOCKS_H
#define LITHOPIPE_GWL_BLOCKS_H

#include "gwl/job.h"

/* Sets the job's blocks, and replaces its sheets with theirs. It has at least one sheet. */
bool blocks_plan(struct gwl_job *job, struct error *err);

#endif
