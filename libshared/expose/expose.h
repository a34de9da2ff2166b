/* The virtual printer: reads a machine file, and writes the solid that would cure. */
#ifndef LITHOPIPE_EXPOSE_EXPOSE_H
#define LITHOPIPE_EXPOSE_EXPOSE_H

#include "machine/profile.h"
#include "stack/writer.h"

enum {
    AXIAL_MOST_TURNS = 100000
};

enum kinetics {
    KINETICS_LINEAR,
    KINETICS_SQRT
};

/* What only the jobs of axial printers take. */
struct axial_request {
    const char *insert_path; /* NULL for none */
    int turns;               /* 0 for the job's */
    double angle0;           /* NAN for the job's */
    int kinetics;            /* an enum kinetics */
    bool has_oxygen;
    bool wants_dose;
};

struct expose_request {
    const char *job_path; /* "-" is standard input */
    const struct profile_request *machine;
    const char *like_path; /* NULL for the machine's coordinates */
    struct length pixel[2];
    struct length layer;
    bool keeps_position;
    bool keeps_grey;
    int shape;                    /* an enum tool_shape, or -1 for each tool's own */
    const char *calibration_path; /* these two are for laser printers, and may be NULL */
    const char *tool_name;
    struct axial_request axial;
};

bool expose_job(const struct expose_request *request, const struct destination *destination,
                struct error *err);

#endif
