/*
 * A coarse map of what has been cured, to tell whether a line would have something to hold on to.
 * Its cells are as wide as the widest voxel, so a gap of up to twice that can count as contact.
 */
#ifndef LITHOPIPE_GWL_FOOTING_H
#define LITHOPIPE_GWL_FOOTING_H

#include "gwl/job.h"

/* Zero-initialise it. */
struct footing {
    const struct gwl_job *job;
    double low[3];
    double pitch[3];
    long size[3];
    uint8_t *bits;
    bool *is_held; /* for each line of the last sheet */
    size_t held_capacity;
};

/* An empty map of the job's extent. */
bool footing_create(struct footing *footing, const struct gwl_job *job, struct error *err);

/* Cures the lines that are held, by the substrate, the map or each other, and sets is_held. */
bool footing_settle(struct footing *footing, const struct sheet *sheet,
                    const struct job_lines *lines, struct error *err);

void footing_cure(struct footing *footing, const struct sheet *sheet, const struct job_lines *lines,
                  size_t line);

void footing_free(struct footing *footing);

#endif
