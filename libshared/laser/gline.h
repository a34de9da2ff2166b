/* Lines of G-code, whatever the machine. */
#ifndef LITHOPIPE_LASER_GLINE_H
#define LITHOPIPE_LASER_GLINE_H

#include "base/bytes.h"

enum {
    GLINE_PLACES = 4
};

#define GLINE_RESOLUTION 1e-4

/* A line such as "G1 X2 Y0.5". There is a value for each letter. */
void gline_write(struct bytes *out, const char *command, const char *letters, const double *values);

/* "(label name)". The label is ours, and the name anyone's. */
void gline_comment(struct bytes *out, const char *label, const char *name);

struct gline_variable {
    const char *mark; /* such as "{z}" */
    const char *value;
};

/*
 * The user's own commands, with | between lines, and with the marks of the variables replaced.
 * Their list ends with { 0 }. Returns whether there was a line.
 */
bool gline_script(struct bytes *out, const char *script, const struct gline_variable *variables);

#endif
