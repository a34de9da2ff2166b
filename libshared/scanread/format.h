/* What each format's reader provides. */
#ifndef LITHOPIPE_SCANREAD_FORMAT_H
#define LITHOPIPE_SCANREAD_FORMAT_H

#include "scanread/beam.h"
#include "scanread/jobfile.h"

struct scan_format {
    bool is_binary;
    bool (*begins)(const char *line); /* whether this line of text gives the format away */

    /* The state starts zeroed. */
    size_t state_size;
    void (*start)(void *state, struct beam *beam, struct jobfile *source);

    /* Text comes line by line, and a binary reader takes a frame from the source itself. */
    bool (*read_line)(void *state, char *line, struct error *err);
    bool (*read_frame)(void *state, bool *is_end, struct error *err);

    bool (*finish)(void *state, struct error *err);
    void (*free_state)(void *state); /* may be NULL */
};

extern const struct scan_format lasershark_reader;
extern const struct scan_format ilda_reader;
extern const struct scan_format cli_reader;
extern const struct scan_format gcode_reader;

#endif
