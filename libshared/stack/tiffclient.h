/* Opens libtiff on callbacks of ours, with its messages caught instead of printed. */
#ifndef LITHOPIPE_STACK_TIFFCLIENT_H
#define LITHOPIPE_STACK_TIFFCLIENT_H

#include <tiffio.h>

#include "base/error.h"

enum {
    TAG_SURFACE_SAMPLES = 65100, /* from the range that TIFF leaves to private use */
    TAG_PATHS = 65101,
    FLOATS_PER_SAMPLE = 7
};

#define STACK_SOFTWARE "lithopipe"

/* The callbacks get the client as their handle, so put it first in a larger struct. */
struct tiff_client {
    uint64_t position;
    TIFFSizeProc size;
    bool has_failed;
    struct error failure; /* the first thing that went wrong, in libtiff or in a callback */
};

TIFF *tiff_client_open(struct tiff_client *client, const char *mode, TIFFReadWriteProc read,
                       TIFFReadWriteProc write, TIFFSizeProc size);

/* A tag of the current page that holds one 16-bit number. */
unsigned tiff_short_field(TIFF *tiff, uint32_t tag, unsigned otherwise);

/* Records a callback's failure, and returns 0 bytes. libtiff would take -1 for a count too. */
tmsize_t tiff_client_fail(struct tiff_client *client, const struct error *err);

/* libtiff passes over some failed reads and writes, so its result alone is not enough. */
bool tiff_client_check(const struct tiff_client *client, bool libtiff_ok, struct error *err);

#endif
