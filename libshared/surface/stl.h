/* Writes a binary STL triangle by triangle. */
#ifndef LITHOPIPE_SURFACE_STL_H
#define LITHOPIPE_SURFACE_STL_H

#include "base/length.h"
#include "base/output.h"

/* Zero-initialise it, and free it whatever the result. */
struct stl_writer {
    struct output *output;
    struct bytes pending;
    uint64_t count;
};

/* The count comes first in the file, so a pipe gets nothing before the commit. */
bool stl_open(struct stl_writer *stl, const char *path, enum unit unit, struct error *err);

/* Anticlockwise from outside. A lack of memory shows at the next flush. */
void stl_add(struct stl_writer *stl, const float a[3], const float b[3], const float c[3]);

bool stl_flush(struct stl_writer *stl, struct error *err);
bool stl_commit(struct stl_writer *stl, struct error *err);
void stl_free(struct stl_writer *stl);

#endif
