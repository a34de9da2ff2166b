/* How long a planned job takes. printtime(1) states the model. Units are microns and seconds. */
#ifndef LITHOPIPE_GWL_COST_H
#define LITHOPIPE_GWL_COST_H

#include "gwl/job.h"

struct tool_cost {
    long layers; /* different heights */
    long paths;  /* polylines, as they are written */
    double path_length;
    double jump_length; /* to the start of each path, within a block */
    double write_seconds;
    double jump_seconds;
    double overhead_seconds; /* for each path, and for settling at a new height */
    double seconds;
};

struct job_cost {
    struct tool_cost tools[MOST_TOOLS];
    long stage_moves; /* of one axis, the z drive included */
    long interface_searches;
    double stage_seconds;
    double interface_seconds;
    double seconds;
};

/* Without a printer there are no overheads, and jumps are as fast as paths. */
bool job_cost_measure(struct gwl_job *job, struct job_cost *cost, struct error *err);

struct duration_text {
    char text[48];
};

/* As "12.3 s", "4 min 05 s" or "2 h 07 min". */
struct duration_text duration_format(double seconds);

#endif
