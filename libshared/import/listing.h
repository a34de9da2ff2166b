/* The image files that the user names, with each folder's in the order that people count in. */
#ifndef LITHOPIPE_IMPORT_LISTING_H
#define LITHOPIPE_IMPORT_LISTING_H

#include <stddef.h>

#include "base/reporter.h"

/* Zero-initialise it, and free it whatever the result. */
struct listing {
    char **paths;
    size_t count;
    size_t capacity;
};

/* Refuses a folder in which a slice is missing or a file is not of the series. */
bool listing_make(struct listing *listing, const char *const *paths, int path_count,
                  const struct reporter *reporter, struct error *err);
void listing_free(struct listing *listing);

#endif
