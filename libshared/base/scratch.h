/* Files with no name, which the system removes however the process ends. */
#ifndef LITHOPIPE_BASE_SCRATCH_H
#define LITHOPIPE_BASE_SCRATCH_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* A descriptor for the caller to close, in $TMPDIR or /tmp. */
bool scratch_open(int *descriptor, struct error *err);

/* These move all the bytes, in any file, or return false with errno set. */
bool file_write(int descriptor, const void *data, size_t size);
bool file_write_at(int descriptor, const void *data, size_t size, uint64_t offset);
bool file_read_at(int descriptor, void *data, size_t size, uint64_t offset);

#endif
