/* Times a stack on a laser or hybrid printer, and the same part with the finest beam alone. */
#ifndef LITHOPIPE_TIMING_LASER_H
#define LITHOPIPE_TIMING_LASER_H

#include "stack/reader.h"
#include "timing/printtime.h"

/* Appends the report. The reader can be rewound, unless the request skips the gain. */
bool laser_time(struct stack_reader *reader, const struct machine *machine,
                const struct timing_request *request, const struct reporter *reporter,
                struct bytes *text, struct error *err);

#endif
