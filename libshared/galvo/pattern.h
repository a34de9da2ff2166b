/* The grid that is to be measured: a table to fill in, and crosses for a projector to show. */
#ifndef LITHOPIPE_GALVO_PATTERN_H
#define LITHOPIPE_GALVO_PATTERN_H

#include "machine/profile.h"

struct pattern_request {
    const struct profile_request *machine; /* or NULL, with a canvas */
    int canvas[2];
    int counts[2];
    double spacing;         /* in the unit of the table's x and y, or NAN for as wide as fits */
    const char *image_path; /* may be NULL */
};

/* Reads "AxB" into two ints, for an option. */
bool pattern_parse_size(const char *text, void *target, struct error *err);

bool pattern_write(const struct pattern_request *request, const char *path, struct error *err);

#endif
