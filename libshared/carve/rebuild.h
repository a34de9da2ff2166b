/* Puts carved pages together again, as the sections of a solid at evenly spaced heights. */
#ifndef LITHOPIPE_CARVE_REBUILD_H
#define LITHOPIPE_CARVE_REBUILD_H

#include "morph/algebra.h"
#include "stack/page.h"

/*
 * Set the members down to the gap and leave the rest zero. Survey every page, and then add every
 * page, so that a section can leave as soon as no later page touches it.
 */
struct rebuild {
    double bottom;
    double dz;

    struct algebra algebra;
    struct rebuilt_section {
        int last_page;
        bool is_begun;
        struct runs mask;
    } * sections;
    size_t count;
    size_t capacity;
    size_t next;
    int pages_added;
    enum unit unit;
    struct runs arranged;
};

/* The page's raster is not needed. */
bool rebuild_survey(struct rebuild *rebuild, const struct page *page, struct error *err);
bool rebuild_add(struct rebuild *rebuild, const struct page *page, struct error *err);

/* The lowest section that is left, as a plain mask, if it is complete. */
bool rebuild_take(struct rebuild *rebuild, struct page *section, bool *has_one, struct error *err);

void rebuild_free(struct rebuild *rebuild);

#endif
