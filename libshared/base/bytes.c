#include "base/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

uint8_t *bytes_reserve(struct bytes *bytes, size_t extra)
{
    if (extra >= SIZE_MAX - bytes->size
        || !ARRAY_RESERVE(bytes->data, bytes->capacity, bytes->size + extra + 1))
        bytes->failed = true;
    return bytes->failed ? NULL : bytes->data + bytes->size;
}

void bytes_append(struct bytes *bytes, const void *data, size_t size)
{
    uint8_t *end = bytes_reserve(bytes, size);
    if (!end || size == 0)
        return;
    memcpy(end, data, size);
    bytes->size += size;
}

void bytes_append_text(struct bytes *bytes, const char *text)
{
    bytes_append(bytes, text, strlen(text));
}

void bytes_append_zeros(struct bytes *bytes, size_t count)
{
    uint8_t *end = bytes_reserve(bytes, count);
    if (!end)
        return;
    memset(end, 0, count);
    bytes->size += count;
}

void bytes_printf(struct bytes *bytes, const char *format, ...)
{
    size_t room = 128;
    while (bytes_reserve(bytes, room)) {
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf((char *)bytes->data + bytes->size, room + 1, format, arguments);
        va_end(arguments);
        if (length < 0) {
            bytes->failed = true;
        } else if ((size_t)length <= room) {
            bytes->size += (size_t)length;
            return;
        }
        room = (size_t)length;
    }
}

void bytes_append_big_endian(struct bytes *bytes, uint64_t value, int size)
{
    bytes_append_little_endian(bytes, __builtin_bswap64(value) >> (64 - 8 * size), size);
}

void bytes_append_little_endian(struct bytes *bytes, uint64_t value, int size)
{
    uint8_t digits[8];
    for (int i = 0; i < 8; i++)
        digits[i] = (uint8_t)(value >> (8 * i));
    bytes_append(bytes, digits, (size_t)size);
}

const char *bytes_text(struct bytes *bytes)
{
    if (!bytes->data)
        return "";
    bytes->data[bytes->size] = '\0';
    return (const char *)bytes->data;
}

bool bytes_check(const struct bytes *bytes, struct error *err)
{
    return !bytes->failed || FAIL_MEMORY(err);
}

void bytes_clear(struct bytes *bytes)
{
    bytes->size = 0;
    bytes->failed = false;
}

void bytes_free(struct bytes *bytes)
{
    free(bytes->data);
    *bytes = (struct bytes){ 0 };
}
