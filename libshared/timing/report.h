/* printtime's findings, for people and as JSON. printtime(1) lists the keys. */
#ifndef LITHOPIPE_TIMING_REPORT_H
#define LITHOPIPE_TIMING_REPORT_H

#include "gwl/cost.h"

struct timed_job {
    struct gwl_job job;
    struct job_cost cost;
};

/* The baseline is the same part with the finest tool alone, or NULL if that is not known. */
void timing_report_plainly(const struct timed_job *timed, const struct timed_job *baseline,
                           struct bytes *out);
void timing_report_as_json(const struct timed_job *timed, const struct timed_job *baseline,
                           enum unit unit, struct bytes *out);

#endif
