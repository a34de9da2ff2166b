#include "base/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"

const char *input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

bool input_is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool input_open(const char *path, int *descriptor, struct error *err)
{
    *descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (*descriptor < 0)
        return FAIL_IN(err, input_name(path), "%s", strerror(errno));

    struct stat status;
    const char *refusal = NULL;
    if (fstat(*descriptor, &status) == 0 && S_ISDIR(status.st_mode))
        refusal = "is a folder, not a file";
    else if (isatty(*descriptor))
        refusal = "is a terminal; name a file or pipe one in (see --help)";
    if (!refusal)
        return true;
    close(*descriptor);
    *descriptor = -1;
    return FAIL_IN(err, input_name(path), "%s", refusal);
}

bool input_read_some(int descriptor, size_t most, struct bytes *content, size_t *count,
                     struct error *err)
{
    uint8_t *room = bytes_reserve(content, most);
    if (!room)
        return FAIL_MEMORY(err);
    ssize_t got;
    do {
        got = read(descriptor, room, most);
    } while (got < 0 && errno == EINTR);
    if (got < 0)
        return FAIL(err, "%s", strerror(errno));
    *count = (size_t)got;
    content->size += *count;
    return true;
}

static bool read_to_end(int descriptor, size_t limit, struct bytes *content, struct error *err)
{
    struct stat status;
    size_t expected = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    while (MAX(expected, content->size) <= limit) {
        size_t most = content->size < expected ? expected - content->size : 65536;
        size_t count;
        if (!bytes_reserve(content, most + 65536))
            return FAIL_MEMORY(err);
        if (!input_read_some(descriptor, most, content, &count, err))
            return false;
        if (count == 0) {
            bytes_text(content);
            return true;
        }
    }
    return FAIL(err, "is larger than the limit of %zu MiB", limit >> 20);
}

bool input_read_all(const char *path, size_t limit, struct bytes *content, struct error *err)
{
    int descriptor;
    if (!input_open(path, &descriptor, err))
        return false;
    bytes_clear(content);
    bool ok = read_to_end(descriptor, limit, content, err);
    close(descriptor);
    if (!ok)
        error_name_file(err, input_name(path));
    return ok;
}
