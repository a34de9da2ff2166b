/* A planned job as GWL text: ASCII with CRLF, in one file. */
#ifndef LITHOPIPE_GWL_WRITER_H
#define LITHOPIPE_GWL_WRITER_H

#include "base/output.h"
#include "gwl/cost.h"

/* The history is the commands that made the job, a line each. */
bool gwl_write(struct gwl_job *job, const struct job_cost *cost, const char *history,
               struct output *output, struct error *err);

#endif
