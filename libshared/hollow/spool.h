/* Masks put aside in a scratch file, to be read back in order any number of times. */
#ifndef LITHOPIPE_HOLLOW_SPOOL_H
#define LITHOPIPE_HOLLOW_SPOOL_H

#include "base/error.h"
#include "raster/runs.h"

struct spool {
    int descriptor;
    uint64_t position; /* of the next read; set it to 0 to start again */
};

/* Close it whatever the result. */
bool spool_open(struct spool *spool, struct error *err);
bool spool_write(struct spool *spool, const struct runs *mask, struct error *err);
bool spool_read(struct spool *spool, int width, int height, struct runs *mask, struct error *err);
void spool_close(struct spool *spool);

#endif
