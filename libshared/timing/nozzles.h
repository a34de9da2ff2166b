/* Times a stack on a filament printer, and the same part with the finest nozzle alone. */
#ifndef LITHOPIPE_TIMING_NOZZLES_H
#define LITHOPIPE_TIMING_NOZZLES_H

#include "stack/reader.h"
#include "timing/printtime.h"

/* As laser_time. */
bool nozzles_time(struct stack_reader *reader, const struct machine *machine,
                  const struct timing_request *request, const struct reporter *reporter,
                  struct bytes *text, struct error *err);

#endif
