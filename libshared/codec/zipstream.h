/*
 * A zip archive written as its members come, with no compression. libzip writes nothing before it
 * has every member, which would mean a second copy of the whole job.
 */
#ifndef LITHOPIPE_CODEC_ZIPSTREAM_H
#define LITHOPIPE_CODEC_ZIPSTREAM_H

#include <time.h>

#include "base/output.h"

/* Set the output and the time, and leave the rest zero. */
struct zipstream {
    struct output *output;
    struct tm time;
    struct bytes header;
    struct bytes directory;
    size_t member_count;
};

/* Refuses what would need ZIP64: 65535 members or 4 GiB. */
bool zipstream_add(struct zipstream *zip, const char *name, const struct bytes *content,
                   struct error *err);
bool zipstream_finish(struct zipstream *zip, struct error *err);
void zipstream_free(struct zipstream *zip);

#endif
