/* A growing buffer of bytes or text. Zero-initialise it to start. */
#ifndef LITHOPIPE_BASE_BYTES_H
#define LITHOPIPE_BASE_BYTES_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct bytes {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool failed; /* memory ran out; it sticks, so one check serves many appends */
};

/* Room for `extra` more bytes and a NUL: where to write them, or NULL. The caller adds to size. */
uint8_t *bytes_reserve(struct bytes *bytes, size_t extra);

void bytes_append(struct bytes *bytes, const void *data, size_t size);
void bytes_append_text(struct bytes *bytes, const char *text);
void bytes_append_zeros(struct bytes *bytes, size_t count);
void bytes_printf(struct bytes *bytes, const char *format, ...) PRINTF_LIKE(2);

/* The low `size` bytes of value. */
void bytes_append_big_endian(struct bytes *bytes, uint64_t value, int size);
void bytes_append_little_endian(struct bytes *bytes, uint64_t value, int size);

/* The content as a C string, valid until the next change. */
const char *bytes_text(struct bytes *bytes);

/* Fails if memory ran out since the buffer was last cleared. */
bool bytes_check(const struct bytes *bytes, struct error *err);

void bytes_clear(struct bytes *bytes);
void bytes_free(struct bytes *bytes);

#endif
