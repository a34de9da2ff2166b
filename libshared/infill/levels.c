#include "infill/levels.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "morph/algebra.h"
#include "octree/request.h"
#include "stack/layering.h"

/* One level's pages, from the bottom up. Layers count from the bottom of the stack's first page. */
struct level_pages {
    struct tape tape;
    int *bottoms;
    size_t capacity;
    int next;
};

struct gathering {
    struct level_pages levels[OCTREE_MOST_LEVELS];
    struct layer origin;
    int lowest;
    int end;
    int highest_level;
};

static bool level_of(const struct page *page, int *level, struct error *err)
{
    static const char prefix[] = "level";
    char tool[TOOL_NAME_SIZE] = "";
    const char *digit = tool + strlen(prefix);
    if (page->layer.kind != KIND_MASK || !page_key(page, "tool", tool, sizeof tool)
        || strncmp(tool, prefix, strlen(prefix)) != 0 || digit[0] < '0' || digit[0] > '9'
        || digit[1])
        return FAIL(err, "is not an octree, which --from-level needs; pass it through octcarve");
    *level = digit[0] - '0';
    return true;
}

static bool gather_page(struct gathering *all, struct page *page, struct runs *scratch,
                        struct error *err)
{
    int level = 0;
    if (!level_of(page, &level, err))
        return false;
    const struct layer *layer = &page->layer;
    if (page->number == 1) {
        all->origin = *layer;
        all->origin.dz = ldexp(layer->dz, -level);
        all->origin.z = layer->z - (layer->dz - all->origin.dz) / 2;
    }
    double dz = all->origin.dz;
    double place = (layer->z - (layer->dz - dz) / 2 - all->origin.z) / dz;
    struct level_pages *pages = &all->levels[level];
    int count = pages->tape.count;
    if (!grid_equal(&layer->grid, &all->origin.grid)
        || !pitches_agree(ldexp(dz, level), layer->dz, 1)
        || fabs(place - round(place)) > GRID_TOLERANCE || fabs(place) > STACK_MOST_PAGES
        || (count > 0 && round(place) < pages->bottoms[count - 1] + (1 << level)))
        return FAIL(err, "page %d is not where octcarve would put it", page->number);
    if (!ARRAY_RESERVE(pages->bottoms, pages->capacity, count + 1)
        || !runs_threshold(&page->runs, 0, level + 1, scratch))
        return FAIL_MEMORY(err);
    int bottom = pages->bottoms[count] = (int)lround(place);
    all->lowest = MIN(all->lowest, bottom);
    all->end = MAX(all->end, bottom + (1 << level));
    all->highest_level = MAX(all->highest_level, level);
    return tape_add(&pages->tape, scratch, err);
}

/* octcarve leaves out empty pages, but its input had a layer wherever the bounds hold a centre. */
static void cover_bounds(struct gathering *all, const struct box *bounds)
{
    double low = ceil((bounds->low[2] - all->origin.z) / all->origin.dz + GRID_TOLERANCE);
    double end = ceil((bounds->high[2] - all->origin.z) / all->origin.dz - GRID_TOLERANCE);
    all->lowest = (int)CLAMP(low, -STACK_MOST_PAGES, all->lowest);
    all->end = (int)CLAMP(end, all->end, STACK_MOST_PAGES);
}

static bool add_level(struct level_pages *pages, int level, int layer, struct algebra *algebra,
                      struct runs *image, struct runs *scratch, struct error *err)
{
    if (pages->next < pages->tape.count && pages->bottoms[pages->next] + (1 << level) <= layer)
        pages->next++;
    if (pages->next == pages->tape.count || pages->bottoms[pages->next] > layer)
        return true;
    if (!tape_read(&pages->tape, pages->next, scratch, err))
        return false;
    mask_or(algebra, image, scratch);
    return true;
}

static bool stack_levels(struct gathering *all, struct tape *images, struct runs *image,
                         struct runs *scratch, struct error *err)
{
    struct algebra algebra = { .grid = all->origin.grid };
    bool ok = true;
    for (int layer = all->lowest; ok && layer < all->end; layer++) {
        mask_clear(&algebra, image);
        for (int level = 0; ok && level <= all->highest_level; level++)
            ok = add_level(&all->levels[level], level, layer, &algebra, image, scratch, err);
        ok = ok && algebra_check(&algebra, err) && tape_add(images, image, err);
    }
    algebra_free(&algebra);
    return ok;
}

bool levels_rebuild(struct stack_reader *reader, struct tape *images, struct layer *first,
                    int *highest_level, struct error *err)
{
    struct gathering all = { 0 };
    struct page page = { 0 };
    struct runs scratch = { 0 };
    bool is_end = false;
    bool ok = true;
    while (ok && (ok = stack_read(reader, &page, &is_end, err)) && !is_end)
        ok = gather_page(&all, &page, &scratch, err);
    if (ok) {
        cover_bounds(&all, &stack_header(reader)->bounds);
        *first = layer_stepped(&all.origin, all.lowest);
        *highest_level = all.highest_level;
        ok = stack_levels(&all, images, &page.runs, &scratch, err);
    }
    for (int level = 0; level < OCTREE_MOST_LEVELS; level++) {
        tape_free(&all.levels[level].tape);
        free(all.levels[level].bottoms);
    }
    page_free(&page);
    runs_free(&scratch);
    return ok;
}
