/*
 * The connected components of consecutive masks, labelled as the pages stream past. Regions of
 * neighbouring pages join where they share a pixel. Memory follows the number of regions.
 *
 * Pages count from 0 in the order added. False means that memory ran out.
 */
#ifndef LITHOPIPE_REGIONS_COMPONENTS_H
#define LITHOPIPE_REGIONS_COMPONENTS_H

#include "regions/regions.h"

struct component {
    uint64_t voxels;
    struct extent extent;
    int first_page;
    int last_page;
    double sums[3];   /* of its voxels' columns, rows and pages: the centroid times `voxels` */
    int inside[3];    /* the column, row and page of a voxel of its largest region */
    uint64_t largest; /* the pixels of that region */
    bool is_chosen;   /* for the caller to set; a component that takes in a chosen one is chosen */
    uint32_t parent;  /* its own index, unless another has taken it in */
};

/* Set the rule and leave the rest zero. */
struct components {
    struct region_rule rule;
    struct component *items; /* skip those that are not whole */
    size_t count;
    int page_count;
    struct regions regions; /* of the page that was last added or replayed */

    struct regions below;
    uint32_t *members;   /* the component of each region of each page */
    size_t *page_starts; /* in members */
    size_t member_count;
    size_t item_capacity;
    size_t member_capacity;
    size_t page_capacity;
};

/*
 * All masks are the same size. A caller who has filled or removed regions of the page before sets
 * their regions.is_chosen, and the new page does not join them.
 */
bool components_add(struct components *components, const struct runs *mask);

/* Whether the item is a component of the pages so far, and not a part of another. */
static inline bool components_is_whole(const struct components *components, size_t index)
{
    return components->items[index].parent == index;
}

/* The whole component that a region of a page belongs to so far. Valid until the next add. */
struct component *components_of(struct components *components, int page, size_t region);

/* After the last add: given a page's mask again, selects its part of the chosen components. */
bool components_replay(struct components *components, int page, const struct runs *mask,
                       struct runs *selected);

void components_free(struct components *components);

#endif
