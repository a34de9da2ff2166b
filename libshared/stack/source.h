/* Lets libtiff seek in a file, or in a window that slides along a pipe. */
#ifndef LITHOPIPE_STACK_SOURCE_H
#define LITHOPIPE_STACK_SOURCE_H

#include "base/bytes.h"
#include "stack/tiffclient.h"

struct source {
    struct tiff_client client;
    int descriptor;
    bool is_pipe;
    bool was_spooled;
    bool is_png; /* then it is open, though source_open has refused it */
    uint64_t file_size;
    uint64_t furthest_read;
    uint64_t window_start;
    struct bytes window;
};

/* Opens the input and checks that it begins as a TIFF does. Close it whatever the result. */
bool source_open(struct source *source, const char *path, struct error *err);

/* libtiff at the first page. It can be opened again until something has been forgotten. */
bool source_open_tiff(struct source *source, TIFF **tiff, struct error *err);

/* Promises that nothing before the offset will be read again. */
void source_forget_before(struct source *source, uint64_t offset);

/* Moves a pipe, of which nothing is forgotten yet, into a scratch file. */
bool source_spool(struct source *source, struct error *err);

/* Passes over data up to `end`, and fails as a read would if it is not all there. */
bool source_pass_over(struct source *source, uint64_t end, struct error *err);

/* After the last page: refuses a second stream behind the first, as `cat` would leave it. */
bool source_check_end(struct source *source, struct error *err);

void source_close(struct source *source);

#endif
