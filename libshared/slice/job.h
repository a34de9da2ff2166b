/* All that stl2ldni does: from a mesh file and the user's wishes to a stack. */
#ifndef LITHOPIPE_SLICE_JOB_H
#define LITHOPIPE_SLICE_JOB_H

#include "machine/profile.h"
#include "slice/part.h"
#include "slice/slicer.h"

/* The pitch comes from the first that gives it: pixel and layer, like_path, the machine. */
struct slice_job {
    struct pose pose;
    struct length pixel[2];
    struct length layer;
    const char *like_path;
    const struct profile_request *machine;
    struct length margin;
    struct slice_style style;
};

bool slice_job_run(const char *mesh_path, const struct slice_job *job,
                   const struct destination *destination, struct error *err);

#endif
