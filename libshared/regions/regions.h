/* The connected regions of one mask, found on its spans. False means that memory ran out. */
#ifndef LITHOPIPE_REGIONS_REGIONS_H
#define LITHOPIPE_REGIONS_REGIONS_H

#include "raster/runs.h"

struct region_rule {
    bool takes_void;      /* as far as the page goes; see extent_touches_edge */
    bool joins_diagonals; /* 8 neighbours in a page instead of 4 */
};

struct region {
    uint64_t pixels;
    struct extent extent;
    double sums[2]; /* of its pixels' columns and rows */
    int inside[2];  /* the column and row of one of its pixels, in its middle row */
    int inside_run; /* the length of the span that has that pixel in its middle */
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct regions {
    struct runs spans;    /* the mask, or its inverse */
    uint32_t *labels;     /* the region of each span; see regions_label */
    struct region *items; /* in the reading order of their first pixels */
    size_t count;
    bool *is_chosen; /* one for each region, all false at first, for the caller to set */
    size_t label_capacity;
    size_t item_capacity;
    size_t chosen_capacity;
};

/* A copy of a mask or a grey image, or its inverse. */
bool take_phase(const struct runs *mask, bool takes_void, struct runs *spans);

bool regions_find(struct regions *regions, const struct runs *mask, struct region_rule rule);

/* The region of the span that begins with this step of regions->spans. */
static inline uint32_t regions_label(const struct regions *regions, const uint32_t *step)
{
    return regions->labels[(step - regions->spans.steps) / 2];
}

/* Sets is_chosen to `value` for each region that shares a pixel with a mask of the same size. */
void regions_choose_touched(struct regions *regions, const struct runs *mask, bool value);

void regions_choose_all(struct regions *regions, bool value);

/* A mask of the chosen regions. */
bool regions_select(const struct regions *regions, struct runs *mask);

void regions_free(struct regions *regions);

static inline bool extent_touches_edge(const struct extent *extent, int width, int height)
{
    return extent->left == 0 || extent->top == 0 || extent->right == width
           || extent->bottom == height;
}

void extent_unite(struct extent *extent, const struct extent *other);

#endif
