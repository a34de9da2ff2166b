/* A folder of files that appears whole or not at all. */
#ifndef LITHOPIPE_BASE_FOLDER_H
#define LITHOPIPE_BASE_FOLDER_H

#include "base/bytes.h"

struct folder;

/*
 * An old folder at the path is replaced, so that none of its files can pass as new ones. That is
 * refused unless it is empty, or has the marker file and only names that `is_ours` accepts.
 * The current folder is always refused.
 */
bool folder_open(struct folder **folder, const char *path, const char *marker,
                 bool (*is_ours)(const char *name), struct error *err);

/* Files wait in one nameless file until the commit, so a run that is killed leaves nothing. */
bool folder_add(struct folder *folder, const char *name, const struct bytes *content,
                struct error *err);

/* Adds to the end of a file that was added before, so that none need be whole in memory. */
bool folder_extend(struct folder *folder, const char *name, const struct bytes *content,
                   struct error *err);

bool folder_commit(struct folder *folder, struct error *err);

/* NULL-safe. */
void folder_free(struct folder *folder);

#endif
