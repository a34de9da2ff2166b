#include "nozzle/overlaps.h"

#include <stdlib.h>

#include "base/array.h"
#include "raster/arrange.h"
#include "raster/combine.h"

struct search {
    const struct tape *masks;
    struct runs lower;
    struct runs upper;
    struct runs shared;
};

bool overlaps_add(struct overlaps *overlaps, const struct page *page, struct error *err)
{
    if (!ARRAY_RESERVE(overlaps->pages, overlaps->capacity, overlaps->count + 1))
        return FAIL_MEMORY(err);
    double half = page->layer.dz / 2;
    overlaps->pages[overlaps->count++] = (struct taped_page){ .grid = page->layer.grid,
                                                              .bottom = page->layer.z - half,
                                                              .top = page->layer.z + half,
                                                              .number = page->number,
                                                              .index = overlaps->masks.count };
    return tape_add(&overlaps->masks, &page->runs, err);
}

static int compare_bottoms(const void *left, const void *right)
{
    const struct taped_page *a = left;
    const struct taped_page *b = right;
    if (a->bottom != b->bottom)
        return a->bottom < b->bottom ? -1 : 1;
    return a->number - b->number;
}

/* Grey is solid from half coverage up, so edges that only meet do not count. */
static bool intersect(struct search *search, const struct arrangement *upper_on_lower)
{
    return runs_arrange(&search->upper, upper_on_lower, &search->shared)
           && runs_combine(&search->lower, &search->shared, COMBINE_AND, &search->upper)
           && runs_threshold(&search->upper, SOLID / 2, SOLID, &search->shared);
}

/* The search holds the lower page's mask. Pages whose pixels do not line up are passed over. */
static bool compare_pair(struct search *search, const struct taped_page *lower,
                         const struct taped_page *upper, struct overlap *found, struct error *err)
{
    const struct grid *grid = &lower->grid;
    struct arrangement place = { .width = grid->width, .height = grid->height };
    if (!grid_offset(grid, &upper->grid, &place.left, &place.top))
        return true;
    if (!tape_read(search->masks, upper->index, &search->upper, err))
        return false;
    if (!intersect(search, &place))
        return FAIL_MEMORY(err);
    struct extent extent;
    if (!runs_extent(&search->shared, &extent))
        return true;
    int column = step_column(*runs_row(&search->shared, extent.top).begin);
    *found = (struct overlap){
        .pages = { MIN(lower->number, upper->number), MAX(lower->number, upper->number) },
        .place = { grid_x(grid, column), grid_y(grid, extent.top),
                   (upper->bottom + MIN(lower->top, upper->top)) / 2 },
    };
    return true;
}

static bool search_above(struct search *search, const struct taped_page *lower,
                         const struct taped_page *end, struct overlap *found, struct error *err)
{
    const struct taped_page *upper = lower + 1;
    double top = lower->top - GRID_TOLERANCE * (lower->top - lower->bottom);
    if (upper == end || upper->bottom >= top)
        return true;
    bool ok = tape_read(search->masks, lower->index, &search->lower, err);
    for (; ok && !found->pages[0] && upper < end && upper->bottom < top; upper++)
        ok = compare_pair(search, lower, upper, found, err);
    return ok;
}

bool overlaps_find(struct overlaps *overlaps, struct overlap *found, struct error *err)
{
    struct search search = { .masks = &overlaps->masks };
    struct taped_page *pages = overlaps->pages;
    bool ok = true;
    *found = (struct overlap){ 0 };
    if (overlaps->count > 1)
        qsort(pages, overlaps->count, sizeof *pages, compare_bottoms);
    for (size_t i = 0; ok && !found->pages[0] && i < overlaps->count; i++)
        ok = search_above(&search, &pages[i], pages + overlaps->count, found, err);
    runs_free(&search.lower);
    runs_free(&search.upper);
    runs_free(&search.shared);
    return ok;
}

void overlaps_free(struct overlaps *overlaps)
{
    tape_free(&overlaps->masks);
    free(overlaps->pages);
}
