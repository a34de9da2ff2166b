#include "scanread/jobfile.h"

#include <string.h>
#include <unistd.h>

#include "base/input.h"
#include "base/text.h"

enum {
    CHUNK = 1 << 18,
    LONGEST_LINE = 1 << 28,
    CONTROL_Z = 0x1a
};

static bool read_chunk(struct jobfile *source, struct error *err)
{
    size_t count;
    if (!input_read_some(source->descriptor, CHUNK, &source->buffer, &count, err))
        return false;
    source->is_drained = count == 0;
    return true;
}

bool jobfile_open(struct jobfile *source, const char *path, struct error *err)
{
    *source = (struct jobfile){ .descriptor = -1, .is_plain = true };
    bool ok = input_open(path, &source->descriptor, err);
    while (ok && !source->is_drained && source->buffer.size < CHUNK)
        ok = read_chunk(source, err);
    return ok;
}

/* Unifies the line ends of the bytes from `start` on, and drops the padding at the file's end. */
static bool tidy_text(struct jobfile *source, size_t start, struct error *err)
{
    uint8_t *out = source->buffer.data + start;
    size_t size = source->buffer.size - start;
    if (!source->follows_cr && !source->is_in_padding && !memchr(out, '\r', size)
        && !memchr(out, '\0', size) && !memchr(out, CONTROL_Z, size))
        return true;
    for (const uint8_t *in = out, *end = out + size; in < end; in++) {
        uint8_t byte = *in;
        if (byte == '\0' || byte == CONTROL_Z)
            source->is_in_padding = true;
        else if (source->is_in_padding)
            return FAIL(err, "holds binary data where text was expected");
        else if (byte != '\n' || !source->follows_cr)
            *out++ = byte == '\r' ? '\n' : byte;
        source->follows_cr = byte == '\r';
        source->is_plain &= !source->follows_cr;
    }
    source->buffer.size = (size_t)(out - source->buffer.data);
    return true;
}

bool jobfile_begin_text(struct jobfile *source, struct error *err)
{
    struct bytes *buffer = &source->buffer;
    source->is_text = true;
    if (text_is_wide(buffer->data, buffer->size)) {
        source->is_plain = false;
        while (!source->is_drained) {
            if (!read_chunk(source, err))
                return false;
        }
        return text_normalise(buffer, err);
    }
    while (buffer->size - source->at >= 3
           && memcmp(buffer->data + source->at, "\xef\xbb\xbf", 3) == 0) {
        source->at += 3;
        source->is_plain = false;
    }
    return tidy_text(source, source->at, err);
}

static bool refill(struct jobfile *source, struct error *err)
{
    struct bytes *buffer = &source->buffer;
    size_t kept = buffer->size - source->at;
    memmove(buffer->data, buffer->data + source->at, kept);
    buffer->size = kept;
    source->at = 0;
    return read_chunk(source, err) && (!source->is_text || tidy_text(source, kept, err));
}

bool jobfile_line(struct jobfile *source, char **line, struct error *err)
{
    for (size_t searched = 0;;) {
        char *start = (char *)source->buffer.data + source->at;
        size_t left = source->buffer.size - source->at;
        const char *end = memchr(start + searched, '\n', left - searched);
        if (end || source->is_drained) {
            size_t size = end ? (size_t)(end - start) : left;
            start[size] = '\0';
            source->at += size + (end != NULL);
            *line = left > 0 ? start : NULL;
            return true;
        }
        if (left > LONGEST_LINE)
            return FAIL(err, "a line is longer than %d MiB", LONGEST_LINE >> 20);
        searched = left;
        if (!refill(source, err))
            return false;
    }
}

bool jobfile_take(struct jobfile *source, size_t size, const uint8_t **data, struct error *err)
{
    while (source->buffer.size - source->at < size && !source->is_drained) {
        if (!refill(source, err))
            return false;
    }
    bool is_there = source->buffer.size - source->at >= size;
    *data = is_there ? source->buffer.data + source->at : NULL;
    source->at += is_there ? size : 0;
    return true;
}

void jobfile_close(struct jobfile *source)
{
    if (source->descriptor >= 0)
        close(source->descriptor);
    bytes_free(&source->buffer);
    source->descriptor = -1;
}
