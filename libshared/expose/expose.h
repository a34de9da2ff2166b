/* The virtual printer: reads a machine file, and writes the solid that would cure. */
#ifndef LITHOPIPE_EXPOSE_EXPOSE_H
#define LITHOPIPE_EXPOSE_EXPOSE_H

#include "machine/profile.h"
#include "stack/writer.h"

struct expose_request {
    const char *job_path; /* "-" is standard input */
    const struct profile_request *machine;
    const char *like_path; /* NULL for the machine's coordinates */
    struct length pixel[2];
    struct length layer;
    bool keeps_position;
    bool keeps_grey;
    int shape; /* an enum tool_shape, or -1 for each tool's own */
};

bool expose_job(const struct expose_request *request, const struct destination *destination,
                struct error *err);

#endif
