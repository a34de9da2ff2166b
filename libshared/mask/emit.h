/* All that emit-mask does for a mask printer: from a stack to a job. */
#ifndef LITHOPIPE_MASK_EMIT_H
#define LITHOPIPE_MASK_EMIT_H

#include "machine/machine.h"
#include "stack/writer.h"

struct mask_job {
    const struct machine *machine;
    int format; /* an enum mask_format, or -1: by the output's name, or else the profile's */
    bool keeps_position;
};

bool mask_emit(const char *stack_path, const struct mask_job *job,
               const struct destination *destination, struct error *err);

#endif
