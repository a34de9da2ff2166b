#include "base/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/scratch.h"
#include "base/signals.h"

struct member {
    char name[64];
    size_t size;
    int opening; /* flags that make the file, or that append to it */
};

struct folder {
    char name[PATH_MAX];
    char target[PATH_MAX]; /* links followed, and no slash at the end */
    const char *marker;
    bool (*is_ours)(const char *name);
    int spool; /* each member, and then its content */
    uint64_t spool_size;
};

static bool is_dot(const char *name)
{
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

static bool is_current_folder(const char *path)
{
    struct stat here;
    struct stat there;
    return stat(".", &here) == 0 && stat(path, &there) == 0 && here.st_dev == there.st_dev
           && here.st_ino == there.st_ino;
}

static bool check_replaceable(const struct folder *folder, struct error *err)
{
    /* The user's shell would be left in the old one, which is removed. */
    if (is_current_folder(folder->target))
        return FAIL_IN(err, folder->name,
                       "is the current folder, and a job replaces its folder; name a new one");
    DIR *listing = opendir(folder->target);
    if (!listing)
        return errno == ENOENT || FAIL_IN(err, folder->name, "%s", strerror(errno));
    bool is_empty = true;
    bool has_marker = false;
    bool has_strangers = false;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        bool is_marker = strcmp(entry->d_name, folder->marker) == 0;
        is_empty &= is_dot(entry->d_name);
        has_marker |= is_marker;
        has_strangers |= !is_marker && !is_dot(entry->d_name) && !folder->is_ours(entry->d_name);
    }
    closedir(listing);
    return is_empty || (has_marker && !has_strangers)
           || FAIL_IN(err, folder->name,
                      "holds files that are not an earlier job's; name a new folder");
}

bool folder_open(struct folder **folder, const char *path, const char *marker,
                 bool (*is_ours)(const char *name), struct error *err)
{
    struct folder *opened = calloc(1, sizeof *opened);
    *folder = opened;
    if (!opened)
        return FAIL_MEMORY(err);
    opened->marker = marker;
    opened->is_ours = is_ours;
    opened->spool = -1;
    if (strcmp(path, "-") == 0)
        return FAIL_MISUSE(err, "this format is a folder of files; name it with -o");
    snprintf(opened->name, sizeof opened->name, "%s", path);
    if (!realpath(path, opened->target))
        snprintf(opened->target, sizeof opened->target, "%s", path);
    for (size_t size = strlen(opened->target); size > 1 && opened->target[size - 1] == '/'; size--)
        opened->target[size - 1] = '\0';
    return check_replaceable(opened, err) && scratch_open(&opened->spool, err);
}

static bool spool_member(struct folder *folder, const char *name, int opening,
                         const struct bytes *content, struct error *err)
{
    struct member member = { .size = content->size, .opening = opening };
    snprintf(member.name, sizeof member.name, "%s", name);
    folder->spool_size += sizeof member + content->size;
    if (!bytes_check(content, err))
        return false;
    return (file_write(folder->spool, &member, sizeof member)
            && file_write(folder->spool, content->data, content->size))
           || FAIL_IN(err, folder->name, "cannot spool it: %s; set TMPDIR to another folder",
                      strerror(errno));
}

bool folder_add(struct folder *folder, const char *name, const struct bytes *content,
                struct error *err)
{
    return spool_member(folder, name, O_CREAT | O_EXCL, content, err);
}

bool folder_extend(struct folder *folder, const char *name, const struct bytes *content,
                   struct error *err)
{
    return spool_member(folder, name, O_APPEND, content, err);
}

static bool write_member(int directory, const struct member *member, const struct bytes *content)
{
    int file = openat(directory, member->name, O_WRONLY | O_CLOEXEC | member->opening, 0666);
    if (file < 0)
        return false;
    bool ok = file_write(file, content->data, content->size);
    return close(file) == 0 && ok;
}

static bool unspool(const struct folder *folder, const char *path)
{
    int directory = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory < 0)
        return false;
    struct bytes content = { 0 };
    bool ok = true;
    for (uint64_t at = 0; ok && at < folder->spool_size;) {
        struct member member = { 0 };
        bytes_clear(&content);
        ok = file_read_at(folder->spool, &member, sizeof member, at)
             && bytes_reserve(&content, member.size)
             && file_read_at(folder->spool, content.data, member.size, at + sizeof member);
        content.size = member.size;
        ok = ok && write_member(directory, &member, &content);
        at += sizeof member + member.size;
    }
    bytes_free(&content);
    close(directory);
    return ok;
}

static void remove_folder(const char *path)
{
    DIR *listing = opendir(path);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        if (!is_dot(entry->d_name))
            unlinkat(dirfd(listing), entry->d_name, 0);
    }
    closedir(listing);
    rmdir(path);
}

static bool swap_in(const struct folder *folder, const char *fresh, const char *old)
{
    if (rename(folder->target, old) != 0 && errno != ENOENT)
        return false;
    if (rename(fresh, folder->target) != 0) {
        int cause = errno;
        (void)rename(old, folder->target);
        errno = cause;
        return false;
    }
    remove_folder(old);
    return true;
}

static bool replace_folder(const struct folder *folder, struct error *err)
{
    char fresh[PATH_MAX + 64];
    char old[PATH_MAX + 64];
    snprintf(fresh, sizeof fresh, "%s.new-%ld", folder->target, (long)getpid());
    snprintf(old, sizeof old, "%s.old-%ld", folder->target, (long)getpid());

    if (mkdir(fresh, 0777) != 0)
        return FAIL_IN(err, folder->name, "%s", strerror(errno));
    bool ok = (unspool(folder, fresh) && swap_in(folder, fresh, old))
              || FAIL_IN(err, folder->name, "%s", strerror(errno));
    if (!ok)
        remove_folder(fresh);
    return ok;
}

bool folder_commit(struct folder *folder, struct error *err)
{
    struct held_signals held;
    signals_hold(&held);
    bool ok = check_replaceable(folder, err) && replace_folder(folder, err);
    signals_release(&held);
    return ok;
}

void folder_free(struct folder *folder)
{
    if (folder && folder->spool >= 0)
        close(folder->spool);
    free(folder);
}
