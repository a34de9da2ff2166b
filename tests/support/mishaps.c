/*
 * A library to preload, which makes the system fail as the environment says.
 *
 *   MISHAP_ALLOCATION=N  the program's N-th allocation fails
 *   MISHAP_NO_TMPFILE    the file system has no nameless files, as on NFS
 *   MISHAP_DISK=BYTES    the disk is full after so many bytes
 *   MISHAP_INTERRUPT     Ctrl-C comes just before a file is renamed
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);

/* Only the program, which lies below the heap, is refused. OpenMP and FFTW would end the process.
 */
static int is_refused(const void *caller)
{
    static atomic_long count;
    const char *which = getenv("MISHAP_ALLOCATION");
    if (!which || (const char *)caller > (const char *)sbrk(0)
        || ++count != strtol(which, NULL, 10))
        return 0;
    errno = ENOMEM;
    return 1;
}

void *malloc(size_t size)
{
    return is_refused(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return is_refused(__builtin_return_address(0)) ? NULL : __libc_calloc(count, size);
}

void *realloc(void *old, size_t size)
{
    return is_refused(__builtin_return_address(0)) ? NULL : __libc_realloc(old, size);
}

int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    int mode = va_arg(arguments, int);
    va_end(arguments);
    if ((flags & O_TMPFILE) == O_TMPFILE && getenv("MISHAP_NO_TMPFILE")) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

ssize_t write(int descriptor, const void *data, size_t size)
{
    static atomic_long written;
    const char *room = getenv("MISHAP_DISK");
    if (room && descriptor != STDERR_FILENO
        && atomic_fetch_add(&written, (long)size) + (long)size > strtol(room, NULL, 10)) {
        errno = ENOSPC;
        return -1;
    }
    return syscall(SYS_write, descriptor, data, size);
}

int rename(const char *from, const char *to)
{
    if (getenv("MISHAP_INTERRUPT"))
        kill(getpid(), SIGINT);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
/* NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */
