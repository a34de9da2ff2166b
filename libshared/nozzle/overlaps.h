/* Finds pages that fill the same place. Resin cures only once, but filament would be laid twice. */
#ifndef LITHOPIPE_NOZZLE_OVERLAPS_H
#define LITHOPIPE_NOZZLE_OVERLAPS_H

#include "check/tape.h"
#include "stack/page.h"

/* Zero-initialise it. */
struct overlaps {
    struct tape masks;
    struct taped_page {
        struct grid grid;
        double bottom;
        double top;
        int number;
        int index; /* on the tape */
    } * pages;
    size_t count;
    size_t capacity;
};

struct overlap {
    int pages[2]; /* their numbers, or 0 if nothing overlaps */
    double place[3];
};

/* Pages are unpacked, and may come in any order. */
bool overlaps_add(struct overlaps *overlaps, const struct page *page, struct error *err);

/* Stops at the first that it finds, searching from the bottom up. */
bool overlaps_find(struct overlaps *overlaps, struct overlap *found, struct error *err);

void overlaps_free(struct overlaps *overlaps);

#endif
