/* Where a job goes: one file, or a folder with a file and a mask for each step, and their list. */
#ifndef LITHOPIPE_LASER_SINK_H
#define LITHOPIPE_LASER_SINK_H

#include "base/folder.h"
#include "base/output.h"
#include "laser/job.h"

/* Zero-initialise it, and free it whether or not it opened. */
struct job_sink {
    const struct laser_job *job;
    struct output *output;
    struct folder *folder;
};

bool sink_open(struct job_sink *sink, const struct laser_job *job, const char *path,
               struct error *err);

/* Add a step's mask before its pieces, and those in order. */
bool sink_add_mask(struct job_sink *sink, const struct laser_step *step, const struct bytes *png,
                   struct error *err);
bool sink_add_piece(struct job_sink *sink, const struct laser_step *step, long index,
                    const struct bytes *encoded, struct error *err);

bool sink_commit(struct job_sink *sink, struct error *err);
void sink_free(struct job_sink *sink);

#endif
