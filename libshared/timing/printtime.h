/* All that printtime does: times a hatched stack, and the same part with the finest tool alone. */
#ifndef LITHOPIPE_TIMING_PRINTTIME_H
#define LITHOPIPE_TIMING_PRINTTIME_H

#include "gwl/toolset.h"
#include "stack/writer.h"

struct timing_request {
    const struct profile_request *machine; /* its name may be NULL */
    const char *forced_tool;
    struct length speed; /* a second; for all tools */
    bool skips_gain;
    bool wants_json;
};

bool print_time(const char *stack_path, const struct timing_request *request,
                const struct destination *destination, struct error *err);

#endif
