/*
 * The paper tests blocks from the largest down, voxel by voxel. Since the conditions nest, the same
 * tree comes from merging upwards: a block passes only where its eight children do.
 */
#include "octree/slab.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/number.h"
#include "octree/blocks.h"
#include "stack/packing.h"

struct carver {
    struct octree_slab *slab;
    const struct octree_plan *plan;
    struct octree_workspace *workspace;
    struct algebra *algebra;
};

bool octree_slab_allocate(struct octree_slab *slab, int height, int reach, struct error *err)
{
    if (slab->height == 0) {
        slab->height = height;
        slab->reach = reach;
        slab->sections = array_new((size_t)height + 2 * (size_t)reach, sizeof *slab->sections);
        slab->grades = array_new((size_t)height, sizeof *slab->grades);
        slab->pages = array_new(2 * (size_t)height, sizeof *slab->pages);
    }
    return (slab->sections && slab->grades && slab->pages) || FAIL_MEMORY(err);
}

static bool prepare_workspace(struct octree_workspace *workspace, const struct octree_plan *plan,
                              struct error *err)
{
    if (workspace->tier_capacity == 0) {
        workspace->algebra.grid = plan->first.grid;
        workspace->tier_capacity = octree_coarsest(plan)->reach + 1;
        workspace->commons = array_new((size_t)workspace->tier_capacity, sizeof(struct runs));
        workspace->tiers = array_new((size_t)workspace->tier_capacity, sizeof(struct tier));
    }
    return (workspace->commons && workspace->tiers) || FAIL_MEMORY(err);
}

static void combine(struct algebra *algebra, const struct runs *a, const struct runs *b,
                    enum combination how, struct runs *result)
{
    algebra->has_failed = algebra->has_failed || !runs_combine(a, b, how, result);
}

/*
 * A column of a block's voxels is deep enough where a capsule around it is solid: a full disc in
 * the block's own layers, and smaller ones beyond. So one erosion serves all of its layers, and no
 * distance is ever computed. Each disc is tried on what all layers up to it have in common, and
 * left out if that is what a larger disc was tried on.
 */
static int list_tiers(const struct carver *carver, const struct octree_level *level, int bottom)
{
    const struct layer *first = &carver->plan->first;
    struct algebra *algebra = carver->algebra;
    struct runs *commons = carver->workspace->commons;
    struct tier *tiers = carver->workspace->tiers;
    int top = bottom + level->layers - 1;
    mask_copy(algebra, &commons[0], octree_section(carver->slab, bottom));
    for (int layer = bottom + 1; layer <= top; layer++)
        mask_and(algebra, &commons[0], octree_section(carver->slab, layer));

    double radius = level->depth * (1 + RADIUS_TOLERANCE);
    int count = 0;
    for (int step = 0; step <= level->reach; step++) {
        if (step > 0) {
            combine(algebra, &commons[count - 1], octree_section(carver->slab, bottom - step),
                    COMBINE_AND, &commons[count]);
            mask_and(algebra, &commons[count], octree_section(carver->slab, top + step));
        }
        if (mask_is_empty(algebra, &commons[count]))
            return 0;
        if (step > 0 && runs_equal(&commons[count], &commons[count - 1]))
            continue;
        double height = step * first->dz;
        struct disc disc = { sqrt(fmax((radius - height) * (radius + height), 0)), first->grid.dx,
                             first->grid.dy };
        tiers[count] = (struct tier){ .mask = &commons[count], .disc = disc };
        count++;
    }
    return count;
}

static void keep_deep(const struct carver *carver, const struct octree_level *level, int bottom,
                      struct runs *mask)
{
    const struct octree_slab *slab = carver->slab;
    struct algebra *algebra = carver->algebra;
    struct octree_workspace *workspace = carver->workspace;
    bool meets_void = bottom - level->reach < -slab->below
                      || bottom + level->layers + level->reach > slab->count + slab->above;
    int count = meets_void ? 0 : list_tiers(carver, level, bottom);
    if (count == 0) {
        mask_clear(algebra, mask);
        return;
    }
    algebra->has_failed =
        !tiers_erode(workspace->tiers, count, &algebra->workspace, &workspace->mask);
    mask_and(algebra, mask, &workspace->mask);
}

/* The grades of a block's lowest layer become the highest of all its layers. */
static void keep_calm(const struct carver *carver, int index, int bottom, struct runs *mask)
{
    struct algebra *algebra = carver->algebra;
    struct runs *grades = &carver->slab->grades[bottom];
    struct runs *stressed = &carver->workspace->mask;
    mask_or(algebra, grades, grades + (1 << (index - 1)));
    algebra->has_failed =
        algebra->has_failed
        || !runs_threshold(grades, carver->plan->level_count - index, SOLID, stressed);
    if (!algebra->has_failed)
        mask_sub(algebra, mask, stressed);
}

/* Takes the blocks that pass out of the two pages of the level below. */
static bool merge_pair(const struct carver *carver, int index, int bottom, struct error *err)
{
    const struct octree_level *level = &carver->plan->levels[index];
    struct algebra *algebra = carver->algebra;
    struct page *lower = octree_page(carver->slab, index - 1, bottom);
    struct page *upper = lower + 1;
    struct page *page = octree_page(carver->slab, index, bottom);
    struct layer layer = lower->layer;
    layer.z = number_tidy((lower->layer.z + upper->layer.z) / 2);
    layer.dz = level->tool.height;
    if (!page_derive(page, &layer, upper, err))
        return false;

    combine(algebra, &lower->runs, &upper->runs, COMBINE_AND, &page->runs);
    if (carver->plan->has_stress)
        keep_calm(carver, index, bottom, &page->runs);
    if (level->depth > level[-1].depth && !mask_is_empty(algebra, &page->runs))
        keep_deep(carver, level, bottom, &page->runs);
    mask_keep_blocks(algebra, &page->runs, level->columns, level->rows);
    if (!algebra_check(algebra, err))
        return false;
    mask_sub(algebra, &lower->runs, &page->runs);
    mask_sub(algebra, &upper->runs, &page->runs);
    return algebra_check(algebra, err);
}

static void tally_unloaded(const struct carver *carver, int layer)
{
    struct octree_slab *slab = carver->slab;
    struct algebra *algebra = carver->algebra;
    struct runs *mask = &carver->workspace->mask;
    const struct layer *place = &octree_page(slab, 0, layer)->layer;
    algebra->has_failed =
        algebra->has_failed || !runs_threshold(&slab->grades[layer], 0, SOLID, &algebra->scratch);
    combine(algebra, octree_section(slab, layer), &algebra->scratch, COMBINE_SUB, mask);
    tally_add(&slab->unloaded, mask, place->z, place->dz, algebra);
}

/* The `finest` key tells printtime what to compare the job with. */
static bool finish_page(const struct carver *carver, int index, struct page *page,
                        struct error *err)
{
    if (runs_step_count(&page->runs) == 0)
        return true;
    const struct octree_level *levels = carver->plan->levels;
    carver->slab->voxels[index] += runs_sum(&page->runs) / SOLID << index;
    tool_write_keys(&levels[index].tool, page);
    bytes_printf(&page->keys, "finest=%sx%s\n", number_format(levels[0].tool.width).text,
                 number_format(levels[0].tool.height).text);
    return bytes_check(&page->keys, err) && page_pack(page, err);
}

bool octree_slab_carve(struct octree_slab *slab, const struct octree_plan *plan,
                       struct octree_workspace *workspace, struct error *err)
{
    if (!prepare_workspace(workspace, plan, err))
        return false;
    const struct carver carver = { slab, plan, workspace, &workspace->algebra };
    slab->unloaded = (struct tally){ 0 };
    for (int layer = 0; layer < slab->count; layer++) {
        mask_copy(carver.algebra, &octree_page(slab, 0, layer)->runs, octree_section(slab, layer));
        if (plan->has_stress)
            tally_unloaded(&carver, layer);
    }
    bool ok = algebra_check(carver.algebra, err);
    for (int index = 1; index < plan->level_count; index++) {
        int layers = plan->levels[index].layers;
        for (int bottom = 0; ok && bottom + layers <= slab->count; bottom += layers)
            ok = merge_pair(&carver, index, bottom, err);
    }
    for (int index = 0; index < plan->level_count; index++) {
        int layers = plan->levels[index].layers;
        slab->voxels[index] = 0;
        for (int bottom = 0; ok && bottom + layers <= slab->count; bottom += layers)
            ok = finish_page(&carver, index, octree_page(slab, index, bottom), err);
    }
    return ok;
}

void octree_slab_free(struct octree_slab *slab)
{
    for (int i = 0; slab->sections && i < slab->height + 2 * slab->reach; i++)
        runs_free(&slab->sections[i]);
    for (int i = 0; slab->grades && i < slab->height; i++)
        runs_free(&slab->grades[i]);
    for (int i = 0; slab->pages && i < 2 * slab->height; i++)
        page_free(&slab->pages[i]);
    free(slab->sections);
    free(slab->grades);
    free(slab->pages);
}

void octree_workspace_free(struct octree_workspace *workspace)
{
    for (int i = 0; workspace->commons && i < workspace->tier_capacity; i++)
        runs_free(&workspace->commons[i]);
    free(workspace->commons);
    free(workspace->tiers);
    runs_free(&workspace->mask);
    algebra_free(&workspace->algebra);
}
