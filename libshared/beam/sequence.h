/* Writes carved groups layer by layer, in the order of tools that changes the aperture least. */
#ifndef LITHOPIPE_BEAM_SEQUENCE_H
#define LITHOPIPE_BEAM_SEQUENCE_H

#include "beam/group.h"
#include "stack/writer.h"

/* Set the plan and the writer, and leave the rest zero. */
struct sequence {
    const struct beam_plan *plan;
    struct stack_writer *writer;
    int tool_in_place;
    int page_count;
};

bool sequence_write(struct sequence *sequence, struct group *group, struct error *err);

#endif
