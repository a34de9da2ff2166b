/* Upright holes from a cavity to the outside. Pages count from 0. */
#ifndef LITHOPIPE_HOLLOW_DRAINS_H
#define LITHOPIPE_HOLLOW_DRAINS_H

#include "morph/disc.h"
#include "regions/components.h"

enum drain_kind {
    DRAIN_BELOW, /* from the floor of a cavity down */
    DRAIN_ABOVE, /* from its roof up */
    DRAIN_PLACED /* the user's: up to the first cavity over that point */
};

struct drain {
    enum drain_kind kind;
    int column;
    int row;
    const struct component *cavity; /* NULL for a placed drain until it has met one */
    int first_page;
    int last_page;
    bool is_done;
};

/* Zero-initialise it. */
struct drains {
    struct drain *items;
    size_t count;
    size_t capacity;
    bool *has_room; /* for each cavity */
    struct runs centres;
    struct runs scratch;
    struct disc_workspace workspace;
};

/* Here and below, false means that memory ran out. */
bool drains_add(struct drains *drains, const struct drain *drain);

/* Adds a drain for each chosen cavity that begins or ends in the page just replayed. */
bool drains_add_automatic(struct drains *drains, struct components *cavities, int page);

/*
 * With the pages in order, finds where each hole starts and ends: it goes on until its axis has
 * left the part. `cavities` has just replayed this page.
 */
void drains_measure(struct drains *drains, int page, const struct runs *part,
                    struct components *cavities);

/* Notes the cavities that the disc fits in. `cores` is the page that has just been replayed. */
bool drains_note_room(struct drains *drains, int page, const struct runs *cores,
                      const struct disc *disc, struct components *cavities);

/* The first drain whose cavity had no room in any page, or NULL. */
const struct drain *drains_find_too_wide(const struct drains *drains,
                                         const struct components *cavities);

/* The holes' sections in a page. */
bool drains_draw(struct drains *drains, int page, const struct disc *disc, int width, int height,
                 struct runs *holes);

void drains_free(struct drains *drains);

#endif
