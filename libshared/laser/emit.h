/* Writes a hatched stack as a job for a laser or hybrid printer. See emit-galvo(1). */
#ifndef LITHOPIPE_LASER_EMIT_H
#define LITHOPIPE_LASER_EMIT_H

#include "laser/beams.h"
#include "stack/writer.h"

struct laser_request {
    const char *calibration; /* a path, or NULL */
    bool keeps_position;
    struct beam_request beams;
};

/* The format is an enum galvo_format, or -1 for that of the output's name or else the profile's. */
bool laser_emit_galvo(const char *stack_path, const struct machine *machine, int format,
                      const struct laser_request *request, const struct destination *destination,
                      struct error *err);

bool laser_emit_gcode(const char *stack_path, const struct machine *machine,
                      const struct laser_request *request, const struct destination *destination,
                      struct error *err);

#endif
