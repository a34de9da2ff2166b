/* Makes a stack of images from other programs. See stackcat(1). */
#ifndef LITHOPIPE_IMPORT_IMPORT_H
#define LITHOPIPE_IMPORT_IMPORT_H

#include "stack/source.h"
#include "stack/writer.h"

struct import_request {
    struct length pixel[2];
    struct length layer;
    int unit;    /* an enum unit, or -1 for the file's */
    int channel; /* these two count from 1, and are 0 unless given */
    int frame;
    bool inverts;
    bool reverses;
};

/* Whether any of it was given. */
bool import_is_requested(const struct import_request *request);

struct import_job {
    const struct import_request *request;
    const char *const *paths;
    int path_count;
    struct source *first_source; /* of paths[0], which is taken over; NULL for a folder */
    int packing;                 /* an enum packing, or -1 for the kind's own */
};

bool import_images(const struct import_job *job, const struct destination *destination,
                   struct error *err);

#endif
