/* All that emit-gwl does: from a hatched stack to a job for a two-photon printer. */
#ifndef LITHOPIPE_GWL_EMIT_H
#define LITHOPIPE_GWL_EMIT_H

#include "gwl/toolset.h"
#include "stack/writer.h"

struct gwl_request {
    const struct profile_request *machine;
    struct tool_request tools;
    bool keeps_position;
};

bool gwl_emit(const char *stack_path, const struct gwl_request *request,
              const struct destination *destination, struct error *err);

#endif
