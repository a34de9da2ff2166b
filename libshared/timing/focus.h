/* Times a stack on a two-photon printer, or on none, and the same part with the finest tool alone.
 */
#ifndef LITHOPIPE_TIMING_FOCUS_H
#define LITHOPIPE_TIMING_FOCUS_H

#include "stack/reader.h"
#include "timing/printtime.h"

/* As laser_time. The machine may be NULL. */
bool focus_time(struct stack_reader *reader, const struct machine *machine,
                const struct timing_request *request, const struct reporter *reporter,
                struct bytes *text, struct error *err);

#endif
