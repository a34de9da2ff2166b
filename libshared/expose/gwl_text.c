#include "expose/gwl_text.h"

#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"

#define LARGEST_FILE ((size_t)1 << 32)

enum {
    MISSING_LIST_SIZE = 700 /* what an error line has room for */
};

/* Word processors put in no-break spaces, which look like any other. */
static void split_lines(struct bytes *content)
{
    char *text = (char *)content->data;
    for (char *at = text; (at = strstr(at, "\xc2\xa0")) != NULL;)
        memset(at, ' ', 2);
    for (char *at = text; (at = strchr(at, '%')) != NULL;)
        memset(at, ' ', strcspn(at, "\n"));
    for (size_t i = 0; i < content->size; i++)
        text[i] = text[i] == '\n' ? '\0' : text[i];
}

static bool add_file(struct gwl_files *files, const char *path, struct bytes *content,
                     struct error *err)
{
    struct gwl_file **items =
        array_grow(files->items, &files->capacity, files->count + 1, sizeof(struct gwl_file *));
    files->items = items;
    struct gwl_file *file = files->count < files->capacity ? calloc(1, sizeof *file) : NULL;
    if (!file)
        return FAIL_MEMORY(err);
    items[files->count++] = file;
    file->text = *content;
    *content = (struct bytes){ 0 };
    file->path = strdup(input_name(path));
    if (!file->path)
        return FAIL_MEMORY(err);
    struct stat status;
    if (stat(path, &status) == 0) {
        file->device = status.st_dev;
        file->inode = status.st_ino;
    }
    if (!text_normalise(&file->text, err))
        return FAIL_IN(err, file->path,
                       "is not GWL text, nor an SL1 or GOO job; binary .gwlb cannot be read");
    split_lines(&file->text);
    files->size += file->text.size;
    return true;
}

bool gwl_files_start(struct gwl_files *files, const char *path, struct bytes *content,
                     struct error *err)
{
    return add_file(files, path, content, err);
}

/* Respells the path's last name, which begins at `start`, as its folder has it. */
static void match_case(struct bytes *path, size_t start)
{
    char *folder = start > 0 ? strndup(bytes_text(path), start) : strdup(".");
    DIR *listing = folder ? opendir(folder) : NULL;
    free(folder);
    if (!listing)
        return;
    char *name = (char *)path->data + start;
    bool has_match = false;
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        /* The first in byte order, so that the order of the listing does not matter. */
        if (strcasecmp(entry->d_name, name) == 0
            && (!has_match || strcmp(entry->d_name, name) < 0)) {
            memcpy(name, entry->d_name, path->size - start);
            has_match = true;
        }
    }
    closedir(listing);
}

static size_t trimmed_size(const char *name)
{
    size_t size = strlen(name);
    while (size > 0 && (name[size - 1] == ' ' || name[size - 1] == '\t'))
        size--;
    return size;
}

static bool find_beside(const struct gwl_file *neighbour, const char *name, struct bytes *path,
                        struct stat *status)
{
    const char *end = name + trimmed_size(name);
    if (end - name >= 2 && *name == '"' && end[-1] == '"') {
        name++;
        end--;
    }
    const char *slash = strrchr(neighbour->path, '/');
    bytes_clear(path);
    if (*name != '/' && *name != '\\' && slash)
        bytes_append(path, neighbour->path, (size_t)(slash + 1 - neighbour->path));
    for (;; name++) {
        size_t start = path->size;
        size_t size = MIN(strcspn(name, "/\\"), (size_t)(end - name));
        bytes_append(path, name, size);
        if (size > 0 && stat(bytes_text(path), status) != 0 && !path->failed)
            match_case(path, start);
        name += size;
        if (name == end)
            return stat(bytes_text(path), status) == 0 && S_ISREG(status->st_mode);
        bytes_append_text(path, "/");
    }
}

bool gwl_files_include(struct gwl_files *files, const struct gwl_file *parent, const char *name,
                       const struct gwl_file **file, struct error *err)
{
    struct bytes path = { 0 };
    struct bytes content = { 0 };
    struct stat status;
    bool exists = find_beside(parent, name, &path, &status)
                  || find_beside(files->items[0], name, &path, &status);
    *file = NULL;
    for (size_t i = 0; exists && !*file && i < files->count; i++) {
        if (files->items[i]->inode == status.st_ino && files->items[i]->device == status.st_dev)
            *file = files->items[i];
    }
    bool ok = bytes_check(&path, err);
    if (ok && exists && !*file) {
        const char *found = strcmp(bytes_text(&path), "-") == 0 ? "./-" : bytes_text(&path);
        ok = input_read_all(found, LARGEST_FILE, &content, err)
             && add_file(files, found, &content, err);
        *file = ok ? files->items[files->count - 1] : NULL;
    }
    bytes_free(&path);
    bytes_free(&content);
    return ok;
}

struct missing {
    struct bytes seen; /* each name between two line ends */
    struct bytes list;
    long count;
    long unlisted;
};

static void note_missing(struct missing *missing, const struct gwl_line *line, const char *name,
                         bool is_in_job)
{
    struct bytes key = { 0 };
    bytes_printf(&key, "\n%.*s\n", (int)trimmed_size(name), name);
    bool is_new = !strcasestr(bytes_text(&missing->seen), bytes_text(&key));
    if (is_new)
        bytes_append_text(&missing->seen, bytes_text(&key));
    bytes_free(&key);
    if (!is_new)
        return;
    if (missing->count++ > 0 && missing->list.size + strlen(name) > MISSING_LIST_SIZE) {
        missing->unlisted++;
        return;
    }
    bytes_printf(&missing->list, "%s%.*s (line %ld%s%s)", missing->count > 1 ? ", " : "",
                 (int)trimmed_size(name), name, line->number, is_in_job ? "" : " of ",
                 is_in_job ? "" : line->file->path);
}

bool gwl_files_fail_missing(struct gwl_files *files, struct error *err)
{
    struct missing missing = { 0 };
    /* The list of files grows as this goes, until all that can be reached are in it. */
    for (size_t i = 0; i < files->count; i++) {
        const struct gwl_file *parent = files->items[i];
        for (struct gwl_line line = gwl_first_line(parent); line.text; gwl_next_line(&line)) {
            const char *name = gwl_after_word(line.text, "include");
            const struct gwl_file *file = NULL;
            if (name && gwl_files_include(files, parent, name, &file, err) && !file)
                note_missing(&missing, &line, name, i == 0);
        }
    }
    if (missing.unlisted > 0)
        bytes_printf(&missing.list, " and %ld more", missing.unlisted);
    error_set(err, "missing include%s: %s", missing.count == 1 ? "" : "s",
              bytes_text(&missing.list));
    error_name_file(err, files->items[0]->path);
    bytes_free(&missing.seen);
    bytes_free(&missing.list);
    return false;
}

void gwl_files_free(struct gwl_files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        free(files->items[i]->path);
        bytes_free(&files->items[i]->text);
        free(files->items[i]);
    }
    free(files->items);
    *files = (struct gwl_files){ 0 };
}
