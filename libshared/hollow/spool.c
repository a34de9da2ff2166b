#include "hollow/spool.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/scratch.h"

static bool fail_with_errno(struct error *err)
{
    return FAIL_IN(err, "scratch file", "%s; set TMPDIR to another folder", strerror(errno));
}

static size_t starts_size(const struct runs *mask)
{
    return ((size_t)mask->height + 1) * sizeof *mask->row_starts;
}

bool spool_open(struct spool *spool, struct error *err)
{
    spool->position = 0;
    return scratch_open(&spool->descriptor, err);
}

bool spool_write(struct spool *spool, const struct runs *mask, struct error *err)
{
    return (file_write(spool->descriptor, mask->row_starts, starts_size(mask))
            && file_write(spool->descriptor, mask->steps,
                          runs_step_count(mask) * sizeof *mask->steps))
           || fail_with_errno(err);
}

static bool read_next(struct spool *spool, void *data, size_t size, struct error *err)
{
    spool->position += size;
    return file_read_at(spool->descriptor, data, size, spool->position - size)
           || fail_with_errno(err);
}

bool spool_read(struct spool *spool, int width, int height, struct runs *mask, struct error *err)
{
    if (!runs_reset(mask, width, height))
        return FAIL_MEMORY(err);
    if (!read_next(spool, mask->row_starts, starts_size(mask), err))
        return false;
    size_t count = mask->row_starts[height];
    if (!runs_grow(mask, count))
        return FAIL_MEMORY(err);
    mask->rows_done = height;
    return read_next(spool, mask->steps, count * sizeof *mask->steps, err);
}

void spool_close(struct spool *spool)
{
    if (spool->descriptor >= 0)
        close(spool->descriptor);
}
