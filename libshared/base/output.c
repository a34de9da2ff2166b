#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/scratch.h"
#include "base/signals.h"

enum {
    BUFFER_SIZE = 128 << 10,
    PIPE_SIZE = 1 << 20 /* the most that Linux gives an ordinary user */
};

struct output {
    char name[PATH_MAX];      /* as the user spelt it */
    char target[PATH_MAX];    /* the file to replace, links followed; empty for a pipe or device */
    char temporary[PATH_MAX]; /* the new file's name before the commit, if it has one */
    int descriptor;           /* where writes go */
    int held_for;             /* the pipe that gets them at the commit, or -1 */
    bool is_unlinked;         /* it can have no name again, so the commit copies it */
    uint64_t size;
    size_t buffered;
    uint8_t buffer[BUFFER_SIZE];
};

const char *output_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard output" : path;
}

bool output_would_replace(const char *path, const char *input)
{
    struct stat written;
    struct stat read;
    return input && strcmp(path, "-") != 0 && stat(path, &written) == 0 && S_ISREG(written.st_mode)
           && (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &read) : stat(input, &read)) == 0
           && written.st_dev == read.st_dev && written.st_ino == read.st_ino;
}

static bool fail_with_errno(const struct output *output, struct error *err)
{
    return FAIL_IN(err, output->name, "%s", strerror(errno));
}

static void folder_of(const char *path, char folder[PATH_MAX])
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    snprintf(folder, PATH_MAX, "%s", dirname(copy));
}

/* Gives the new file a hidden name beside the target, creating it if it is not open yet. */
static bool name_temporary(struct output *output)
{
    char folder[PATH_MAX];
    char open_file[64];
    folder_of(output->target, folder);
    snprintf(open_file, sizeof open_file, "/proc/self/fd/%d", output->descriptor);
    for (int attempt = 0; attempt < 100; attempt++) {
        snprintf(output->temporary, PATH_MAX, "%.*s/.lithopipe-%ld-%d", PATH_MAX - 64, folder,
                 (long)getpid(), attempt);
        int result;
        if (output->descriptor >= 0) {
            result = linkat(AT_FDCWD, open_file, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW);
        } else {
            result = open(output->temporary, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
            output->descriptor = result;
        }
        if (result >= 0)
            return true;
        if (errno != EEXIST)
            break;
    }
    output->temporary[0] = '\0';
    return false;
}

/* A file with no name leaves nothing behind even on SIGKILL. NFS and FAT lack O_TMPFILE. */
static bool open_replacement(struct output *output, const char *path, const struct stat *old)
{
    if (!realpath(path, output->target))
        snprintf(output->target, sizeof output->target, "%s", path);
    if (old && access(output->target, W_OK) != 0)
        return false;
    char folder[PATH_MAX];
    folder_of(output->target, folder);
    if (access("/proc/self/fd", X_OK) == 0)
        output->descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    output->is_unlinked = output->descriptor < 0;
    if (output->is_unlinked && (!name_temporary(output) || unlink(output->temporary) != 0))
        return false;
    output->temporary[0] = '\0';
    if (old)
        (void)fchmod(output->descriptor, old->st_mode & 0777); /* FAT has no modes to keep */
    return true;
}

static bool open_sink(struct output *output, const char *path, enum output_mode mode,
                      struct error *err)
{
    int sink = strcmp(path, "-") == 0 ? dup(STDOUT_FILENO) : open(path, O_WRONLY | O_CLOEXEC);
    if (sink < 0)
        return fail_with_errno(output, err);
    output->descriptor = sink;
    if (mode != OUTPUT_TEXT && isatty(sink))
        return FAIL_MISUSE(err, "%s: is a terminal; use -o FILE or a pipe for binary data",
                           output->name);
    (void)fcntl(sink, F_SETPIPE_SZ, PIPE_SIZE); /* fewer switches between stages, if it is a pipe */
    if (mode != OUTPUT_WHOLE)
        return true;
    output->held_for = sink;
    return scratch_open(&output->descriptor, err);
}

bool output_open(struct output **output, const char *path, enum output_mode mode, struct error *err)
{
    struct output *opened = calloc(1, sizeof *opened);
    *output = opened;
    if (!opened)
        return FAIL_MEMORY(err);
    opened->descriptor = -1;
    opened->held_for = -1;
    snprintf(opened->name, sizeof opened->name, "%s", output_name(path));
    if (!*path)
        return FAIL_MISUSE(err, "the output's name is empty");

    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (strcmp(path, "-") == 0 || (exists && !S_ISREG(old.st_mode)))
        return open_sink(opened, path, mode, err);
    if (!exists && errno != ENOENT)
        return fail_with_errno(opened, err);
    return open_replacement(opened, path, exists ? &old : NULL) || fail_with_errno(opened, err);
}

bool output_flush(struct output *output, struct error *err)
{
    size_t size = output->buffered;
    output->buffered = 0;
    return file_write(output->descriptor, output->buffer, size) || fail_with_errno(output, err);
}

bool output_write(struct output *output, const void *data, size_t size, struct error *err)
{
    if (size == 0)
        return true;
    output->size += size;
    if (output->buffered + size > BUFFER_SIZE && !output_flush(output, err))
        return false;
    if (size >= BUFFER_SIZE / 2 && output->buffered == 0)
        return file_write(output->descriptor, data, size) || fail_with_errno(output, err);
    memcpy(output->buffer + output->buffered, data, size);
    output->buffered += size;
    return true;
}

bool output_write_bytes(struct output *output, const struct bytes *bytes, struct error *err)
{
    return bytes_check(bytes, err) && output_write(output, bytes->data, bytes->size, err);
}

bool output_finish(struct output *output, const struct bytes *bytes, struct error *err)
{
    return output_write_bytes(output, bytes, err) && output_flush(output, err);
}

bool output_patch(struct output *output, uint64_t offset, const struct bytes *bytes,
                  struct error *err)
{
    if (!bytes_check(bytes, err) || !output_flush(output, err))
        return false;
    return file_write_at(output->descriptor, bytes->data, bytes->size, offset)
           || fail_with_errno(output, err);
}

uint64_t output_size(const struct output *output)
{
    return output->size;
}

static bool copy_content(struct output *output, int from, int to)
{
    for (uint64_t done = 0; done < output->size; done += BUFFER_SIZE) {
        size_t size = MIN(output->size - done, BUFFER_SIZE);
        if (!file_read_at(from, output->buffer, size, done)
            || !file_write(to, output->buffer, size))
            return false;
    }
    return true;
}

static bool copy_to_temporary(struct output *output)
{
    int unlinked = output->descriptor;
    struct stat status;
    output->descriptor = -1;
    bool ok = fstat(unlinked, &status) == 0 && name_temporary(output)
              && copy_content(output, unlinked, output->descriptor);
    int cause = errno;
    if (ok)
        (void)fchmod(output->descriptor, status.st_mode & 0777);
    close(unlinked);
    errno = cause;
    return ok;
}

static bool replace_target(struct output *output)
{
    if (!(output->is_unlinked ? copy_to_temporary(output) : name_temporary(output)))
        return false;
    int descriptor = output->descriptor;
    output->descriptor = -1;
    if (close(descriptor) != 0 || rename(output->temporary, output->target) != 0)
        return false;
    output->temporary[0] = '\0';
    return true;
}

bool output_commit(struct output *output, struct error *err)
{
    if (!output_flush(output, err))
        return false;
    if (output->held_for >= 0)
        return copy_content(output, output->descriptor, output->held_for)
               || fail_with_errno(output, err);
    if (!output->target[0])
        return true;
    struct held_signals held;
    signals_hold(&held);
    bool ok = replace_target(output) || fail_with_errno(output, err);
    signals_release(&held);
    return ok;
}

void output_free(struct output *output)
{
    if (!output)
        return;
    if (output->temporary[0])
        unlink(output->temporary);
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->held_for >= 0)
        close(output->held_for);
    free(output);
}

bool output_save(const char *path, enum output_mode mode, const struct bytes *bytes,
                 struct error *err)
{
    struct output *output = NULL;
    bool ok = output_open(&output, path, mode, err) && output_write_bytes(output, bytes, err)
              && output_commit(output, err);
    output_free(output);
    return ok;
}

bool output_save_with_picture(const char *path, const struct bytes *text, const char *picture_path,
                              const struct bytes *picture, struct error *err)
{
    if (!picture_path)
        return output_save(path, OUTPUT_TEXT, text, err);
    struct output *output = NULL;
    bool ok = output_open(&output, picture_path, OUTPUT_STREAM, err)
              && output_finish(output, picture, err) && output_save(path, OUTPUT_TEXT, text, err)
              && output_commit(output, err);
    output_free(output);
    return ok;
}
