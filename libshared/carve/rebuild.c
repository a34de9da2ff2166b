#include "carve/rebuild.h"

#include <stdlib.h>

#include "base/array.h"
#include "machine/tool.h"
#include "raster/arrange.h"

/* The sections whose middles lie in the page's voxels: from range[0] up to range[1]. */
static bool find_range(const struct rebuild *rebuild, const struct page *page, size_t range[2],
                       struct error *err)
{
    struct tool tool = { .height = page->layer.dz };
    if (page_is_carved(page) && !tool_from_page(page, &tool, err))
        return false;
    for (int end = 0; end < 2; end++) {
        double height = page->layer.z + (end - 0.5) * tool.height - rebuild->bottom;
        double index = ceil(height / rebuild->dz - 0.5 - GRID_TOLERANCE);
        if (index > STACK_MOST_PAGES)
            return FAIL(err, "it would have over %d layers", STACK_MOST_PAGES);
        range[end] = (size_t)fmax(index, 0);
    }
    return true;
}

bool rebuild_survey(struct rebuild *rebuild, const struct page *page, struct error *err)
{
    size_t range[2];
    if (page->layer.kind != KIND_MASK && page->layer.kind != KIND_LDNI)
        return FAIL(err, "its pages are not masks");
    if (page->number == 1)
        rebuild->algebra.grid = page->layer.grid;
    rebuild->unit = page->layer.unit;
    if (!grid_unite(&rebuild->algebra.grid, &page->layer.grid, err)
        || !find_range(rebuild, page, range, err))
        return false;
    if (!ARRAY_RESERVE(rebuild->sections, rebuild->capacity, range[1]))
        return FAIL_MEMORY(err);
    while (rebuild->count < range[1])
        rebuild->sections[rebuild->count++] = (struct rebuilt_section){ 0 };
    for (size_t i = range[0]; i < range[1]; i++)
        rebuild->sections[i].last_page = page->number;
    return true;
}

static struct runs *begin_section(struct rebuild *rebuild, size_t index)
{
    struct rebuilt_section *section = &rebuild->sections[index];
    if (!section->is_begun)
        mask_clear(&rebuild->algebra, &section->mask);
    section->is_begun = true;
    return &section->mask;
}

bool rebuild_add(struct rebuild *rebuild, const struct page *page, struct error *err)
{
    struct algebra *algebra = &rebuild->algebra;
    struct arrangement place = { .width = algebra->grid.width, .height = algebra->grid.height };
    size_t range[2];
    if (!find_range(rebuild, page, range, err))
        return false;
    if (range[1] > rebuild->count
        || !grid_offset(&algebra->grid, &page->layer.grid, &place.left, &place.top))
        return FAIL(err, "page %d changed while it was read", page->number);
    if (!runs_arrange(&page->runs, &place, &rebuild->arranged))
        return FAIL_MEMORY(err);
    for (size_t i = range[0]; i < range[1]; i++) {
        if (page_removes(page))
            mask_sub(algebra, begin_section(rebuild, i), &rebuild->arranged);
        else
            mask_or(algebra, begin_section(rebuild, i), &rebuild->arranged);
    }
    rebuild->pages_added = page->number;
    return algebra_check(algebra, err);
}

bool rebuild_take(struct rebuild *rebuild, struct page *section, bool *has_one, struct error *err)
{
    size_t index = rebuild->next;
    *has_one = index < rebuild->count && rebuild->sections[index].last_page <= rebuild->pages_added;
    if (!*has_one)
        return true;
    struct layer layer = {
        .kind = KIND_MASK,
        .unit = rebuild->unit,
        .grid = rebuild->algebra.grid,
        .z = rebuild->bottom + ((double)index + 0.5) * rebuild->dz,
        .dz = rebuild->dz,
    };
    struct runs *mask = begin_section(rebuild, index);
    if (!algebra_check(&rebuild->algebra, err) || !page_reset(section, &layer, err))
        return false;
    runs_swap(mask, &section->runs);
    runs_free(mask);
    section->number = (int)++rebuild->next;
    return true;
}

void rebuild_free(struct rebuild *rebuild)
{
    for (size_t i = 0; i < rebuild->count; i++)
        runs_free(&rebuild->sections[i].mask);
    free(rebuild->sections);
    runs_free(&rebuild->arranged);
    algebra_free(&rebuild->algebra);
}
