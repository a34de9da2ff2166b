/* Times a stack on a printer whose only tool is a projector or a panel: a mask or an axial one. */
#ifndef LITHOPIPE_TIMING_PROJECTOR_H
#define LITHOPIPE_TIMING_PROJECTOR_H

#include "stack/reader.h"
#include "timing/printtime.h"

/* As laser_time. There is no finer tool to compare with. */
bool projector_time(struct stack_reader *reader, const struct machine *machine,
                    const struct timing_request *request, const struct reporter *reporter,
                    struct bytes *text, struct error *err);

#endif
