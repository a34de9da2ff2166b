#include "base/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool scratch_open(int *descriptor, struct error *err)
{
    const char *folder = getenv("TMPDIR");
    if (!folder || !*folder)
        folder = "/tmp";
    *descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (*descriptor >= 0)
        return true;

    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/lithopipe-XXXXXX", folder);
    *descriptor = mkostemp(path, O_CLOEXEC);
    if (*descriptor < 0)
        return FAIL_IN(err, folder, "cannot make a scratch file: %s; set TMPDIR to another folder",
                       strerror(errno));
    unlink(path);
    return true;
}

/* Counts one transfer towards *done. False if it failed for good. */
static bool advance(ssize_t moved, size_t *done)
{
    if (moved == 0)
        errno = EIO;
    if (moved > 0)
        *done += (size_t)moved;
    return moved > 0 || errno == EINTR;
}

bool file_write(int descriptor, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        if (!advance(write(descriptor, (const char *)data + done, size - done), &done))
            return false;
    }
    return true;
}

bool file_write_at(int descriptor, const void *data, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        off_t at = (off_t)(offset + done);
        if (!advance(pwrite(descriptor, (const char *)data + done, size - done, at), &done))
            return false;
    }
    return true;
}

bool file_read_at(int descriptor, void *data, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        off_t at = (off_t)(offset + done);
        if (!advance(pread(descriptor, (char *)data + done, size - done, at), &done))
            return false;
    }
    return true;
}
