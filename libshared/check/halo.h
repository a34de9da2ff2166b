/*
 * The pixels of a grey stack that must go with what was removed from its solid, or its void.
 *
 * They are the removed pixels and their neighbours, unless those also border on what stays, and
 * the faint regions that hang on to nothing but what was removed. False means that memory ran out.
 */
#ifndef LITHOPIPE_CHECK_HALO_H
#define LITHOPIPE_CHECK_HALO_H

#include "morph/disc.h"
#include "regions/components.h"

/* Set `is_of_void` and leave the rest zero. */
struct halo {
    bool is_of_void;
    struct components strays; /* of the regions in which nothing stays */
    struct regions regions;
    struct disc_workspace workspace;
    struct runs present; /* where the phase has any share of a pixel */
    struct runs kept;
    struct runs removed;
    struct runs stray;
    struct runs spare;
};

/* Give it every page, with its mended mask, before the first halo_find. */
bool halo_add(struct halo *halo, const struct runs *grey, const struct runs *mended);

/* A mask of the page's halo and removed pixels. Pages count from 0. */
bool halo_find(struct halo *halo, int page, const struct runs *grey, const struct runs *mended,
               struct runs *result);

void halo_free(struct halo *halo);

#endif
