#include "stack/source.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/input.h"
#include "base/scratch.h"

enum {
    LEAST_READ = 16 << 10,
    MOST_READ = 1 << 20,
    FURTHEST_JUMP = 256 << 20,
    MAGIC_SIZE = 4
};

/* Sets *available to how many bytes exist from the offset on, but no more than `size`. */
static bool reach(struct source *source, uint64_t offset, size_t size, size_t *available,
                  struct error *err)
{
    /* Other programs put the first directory last, which would bring the whole file into memory. */
    if (source->is_pipe && source->window_start == 0 && offset > FURTHEST_JUMP + source->window.size
        && !source_spool(source, err))
        return false;
    uint64_t end = source->file_size;
    for (size_t count = 1; source->is_pipe && count > 0;) {
        end = source->window_start + source->window.size;
        if (offset <= end && size <= end - offset)
            break;
        size_t wanted = CLAMP(offset + size - end, LEAST_READ, MOST_READ);
        if (!input_read_some(source->descriptor, wanted, &source->window, &count, err))
            return false;
    }
    *available = offset < end ? MIN(size, end - offset) : 0;
    return true;
}

static bool read_at(struct source *source, uint64_t offset, void *data, size_t size,
                    struct error *err)
{
    size_t available;
    if (!reach(source, offset, size, &available, err))
        return false;
    if (available < size)
        return FAIL(err, "the stack is cut short%s",
                    source->is_pipe ? "; an earlier stage may have failed" : "");
    source->furthest_read = MAX(source->furthest_read, offset + size);
    if (!source->is_pipe)
        return file_read_at(source->descriptor, data, size, offset)
               || FAIL(err, "%s", strerror(errno));
    if (offset < source->window_start)
        return FAIL(err, "its pages are not laid out in order; give it as a file, not by pipe");
    memcpy(data, source->window.data + (offset - source->window_start), size);
    return true;
}

static bool has_magic_at(struct source *source, uint64_t offset)
{
    static const char magics[][MAGIC_SIZE + 1] = { "II*\0", "II+\0", "MM\0*", "MM\0+" };
    char start[MAGIC_SIZE];
    struct error ignored;
    if (!read_at(source, offset, start, MAGIC_SIZE, &ignored))
        return false;
    for (size_t i = 0; i < COUNT_OF(magics); i++) {
        if (memcmp(start, magics[i], MAGIC_SIZE) == 0)
            return true;
    }
    return false;
}

bool source_open(struct source *source, const char *path, struct error *err)
{
    if (input_is_folder(path))
        return FAIL(err, "is a folder; if it holds slices, import them with stackcat");
    if (!input_open(path, &source->descriptor, err))
        return false;
    struct stat status;
    if (fstat(source->descriptor, &status) != 0)
        return FAIL(err, "%s", strerror(errno));
    source->is_pipe = !S_ISREG(status.st_mode) || lseek(source->descriptor, 0, SEEK_CUR) != 0;
    source->file_size = (uint64_t)status.st_size;

    size_t available;
    if (!reach(source, 0, MAGIC_SIZE, &available, err))
        return false;
    if (available == 0)
        return FAIL(err, "is empty%s", source->is_pipe ? "; an earlier stage may have failed" : "");
    char start[MAGIC_SIZE];
    source->is_png =
        read_at(source, 0, start, MAGIC_SIZE, err) && memcmp(start, "\x89PNG", MAGIC_SIZE) == 0;
    if (source->is_png)
        return FAIL(err, "is a PNG, not a stack; import it with stackcat");
    return has_magic_at(source, 0)
           || FAIL(err, "is not a TIFF stack; to make one from a mesh, use stl2ldni");
}

static tmsize_t read_for_libtiff(thandle_t handle, void *data, tmsize_t size)
{
    struct source *source = handle;
    struct error err;
    if (!read_at(source, source->client.position, data, (size_t)size, &err))
        return tiff_client_fail(&source->client, &err);
    source->client.position += (uint64_t)size;
    return size;
}

static tmsize_t refuse_write(thandle_t handle, void *data, tmsize_t size)
{
    (void)handle;
    (void)data;
    (void)size;
    return -1;
}

/*
 * A pipe has no size yet. Claiming a huge one for files too makes libtiff attempt each read, so
 * that a cut is reported as a cut, and never mended by a guess.
 */
static toff_t claimed_size(thandle_t handle)
{
    (void)handle;
    return (toff_t)1 << 62;
}

bool source_open_tiff(struct source *source, TIFF **tiff, struct error *err)
{
    /* m: no mapping. c: leave a large strip whole. */
    *tiff = tiff_client_open(&source->client, "rmc", read_for_libtiff, refuse_write, claimed_size);
    return tiff_client_check(&source->client, *tiff != NULL, err);
}

void source_forget_before(struct source *source, uint64_t offset)
{
    if (!source->is_pipe || offset <= source->window_start)
        return;
    size_t dropped = MIN(offset - source->window_start, source->window.size);
    size_t kept = source->window.size - dropped;
    if (dropped < kept)
        return; /* not worth moving the rest yet */
    memmove(source->window.data, source->window.data + dropped, kept);
    source->window.size = kept;
    source->window_start += dropped;
}

bool source_spool(struct source *source, struct error *err)
{
    if (!source->is_pipe)
        return true;
    int scratch;
    if (!scratch_open(&scratch, err))
        return false;
    bool ok = true;
    source->file_size = 0;
    for (size_t count = 1; ok && count > 0;) {
        ok = file_write(scratch, source->window.data, source->window.size)
             || FAIL(err, "cannot spool it: %s; set TMPDIR to another folder", strerror(errno));
        source->file_size += source->window.size;
        source->window.size = 0;
        ok = ok && input_read_some(source->descriptor, MOST_READ, &source->window, &count, err);
    }
    close(source->descriptor);
    source->descriptor = scratch;
    source->is_pipe = false;
    source->was_spooled = true;
    bytes_free(&source->window);
    return ok;
}

bool source_pass_over(struct source *source, uint64_t end, struct error *err)
{
    uint8_t last;
    return end <= source->furthest_read || read_at(source, end - 1, &last, 1, err);
}

bool source_check_end(struct source *source, struct error *err)
{
    uint64_t end = source->furthest_read;
    bool is_followed = has_magic_at(source, end) || has_magic_at(source, end + 1);
    source->furthest_read = end;
    return !is_followed || FAIL(err, "a second stack follows the first; join stacks with stackcat");
}

void source_close(struct source *source)
{
    if (source->descriptor >= 0)
        close(source->descriptor);
    bytes_free(&source->window);
}
