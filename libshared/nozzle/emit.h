/* A hatched stack as G-code for a filament printer with several nozzles. See emit-gcode(1). */
#ifndef LITHOPIPE_NOZZLE_EMIT_H
#define LITHOPIPE_NOZZLE_EMIT_H

#include "machine/machine.h"
#include "stack/writer.h"

bool nozzle_emit_gcode(const char *stack_path, const struct machine *machine, bool keeps_position,
                       const struct destination *destination, struct error *err);

#endif
