/* How much of a carved or hatched stack falls to each tool. */
#ifndef LITHOPIPE_INSPECT_USAGE_H
#define LITHOPIPE_INSPECT_USAGE_H

#include "stack/page.h"

struct usage {
    char name[2 * TOOL_NAME_SIZE];
    size_t pages;
    size_t layers; /* distinct heights, once usages_count_layers has run */
    double volume; /* NaN if no page is carved for it */
    uint64_t paths;
    double path_length;

    int last_page;
    double least_dz;
    double *heights; /* one for each page */
    size_t height_capacity;
};

/* Zero-initialise it. The tools are in the order of first use. */
struct usages {
    struct usage *items;
    size_t count;
    size_t capacity;
};

bool usages_add_page(struct usages *usages, const struct page *page, double area,
                     struct error *err);
void usages_count_layers(struct usages *usages);
void usages_free(struct usages *usages);

#endif
