/* All that emit-mask does for an axial printer: from a sinogram, or a pattern, to frames. */
#ifndef LITHOPIPE_FRAMES_EMIT_H
#define LITHOPIPE_FRAMES_EMIT_H

#include "frames/matrix.h"
#include "frames/patterns.h"

struct frames_job {
    int format;  /* an enum frame_format, or -1: by the output's name, or else the profile's */
    int pattern; /* an enum pattern, or -1 to read a sinogram */
    struct matrix_request matrix;
    struct length flat_z; /* if it is given, the slice to show on the flat rig */
};

bool frames_emit(const char *stack_path, const struct machine *machine,
                 const struct frames_job *job, const struct destination *destination,
                 struct error *err);

#endif
