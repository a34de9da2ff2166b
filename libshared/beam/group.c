#include "beam/group.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/number.h"
#include "stack/packing.h"

bool group_reset(struct group *group, const struct beam_plan *plan, struct error *err)
{
    group->count = 0;
    group->widened = group->unreached = (struct tally){ 0 };
    if (group->layers)
        return true;
    group->layers = array_new((size_t)plan->group_size, sizeof *group->layers);
    if (!group->layers)
        return FAIL_MEMORY(err);
    group->tool_count = plan->tools.count;
    for (; group->capacity < plan->group_size; group->capacity++) {
        struct page *pages = array_new((size_t)group->tool_count, sizeof *pages);
        if (!pages)
            return FAIL_MEMORY(err);
        group->layers[group->capacity].pages = pages;
    }
    return true;
}

static bool make_page(struct page *page, const struct layer *layer, struct tool tool,
                      const struct runs *mask, struct error *err)
{
    if (!page_reset(page, layer, err))
        return false;
    tool.height = layer->dz;
    tool_write_keys(&tool, page);
    return (runs_copy(mask, &page->runs) || FAIL_MEMORY(err)) && page_pack(page, err);
}

static bool copy_textures(const struct paths *paths, struct paths *copy, struct error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < paths->count; i++) {
        const struct path *path = &paths->items[i];
        if (path->role != ROLE_TEXTURE)
            continue;
        ok = paths_begin(copy, paths->tool_names[path->tool], path->role, path->width, err);
        for (size_t k = path->first_point; ok && k < path->first_point + path->point_count; k++)
            ok = paths_add_point(copy, paths->points[k][0], paths->points[k][1], err);
    }
    return ok;
}

static bool make_thin_pages(struct thin_layer *thin, const struct sharer *sharer, struct error *err)
{
    const struct tools *tools = &sharer->plan->tools;
    const struct page *section = &thin->section;
    thin->used = 0;
    for (int i = 0; i < tools->count; i++) {
        bool takes_textures =
            i + 1 == tools->count && paths_have_role(&section->paths, ROLE_TEXTURE);
        if (!takes_textures && mask_is_empty(&sharer->algebra, &sharer->masks[i]))
            continue;
        thin->used |= 1U << i;
        if (!make_page(&thin->pages[i], &section->layer, tools->items[i], &sharer->masks[i], err)
            || (takes_textures && !copy_textures(&section->paths, &thin->pages[i].paths, err)))
            return false;
    }
    return page_reset(&thin->marks, &section->layer, err)
           && (runs_copy(&sharer->unreached, &thin->marks.runs) || FAIL_MEMORY(err));
}

static bool carve_thin(struct group *group, int index, const struct runs *thick,
                       struct sharer *sharer, struct error *err)
{
    struct thin_layer *thin = &group->layers[index];
    const struct layer *layer = &thin->section.layer;
    if (index == 0 || !runs_equal(&thin->section.runs, &thin[-1].section.runs))
        share_thin(sharer, &thin->section.runs, thick);
    thin->recoats = sharer->is_too_wide;
    tally_add(&group->widened, &sharer->widened, layer->z, layer->dz, &sharer->algebra);
    tally_add(&group->unreached, &sharer->unreached, layer->z, layer->dz, &sharer->algebra);
    return algebra_check(&sharer->algebra, err) && make_thin_pages(thin, sharer, err);
}

/* A group with no interior has its one recoat before its highest layer. */
static bool finish_group(struct group *group, const struct runs *thick, const struct sharer *sharer,
                         struct error *err)
{
    const struct beam_plan *plan = sharer->plan;
    int top = group->count - 1;
    group->has_thick = !mask_is_empty(&sharer->algebra, thick);
    if (!group->has_thick) {
        while (top > 0 && !group->layers[top].used)
            top--;
        group->layers[top].recoats = true;
        return true;
    }
    struct layer layer = group->layers[0].section.layer;
    layer.z = number_tidy(layer.z + top * layer.dz / 2);
    layer.dz = number_tidy(group->count * layer.dz);
    return make_page(&group->thick, &layer, plan->tools.items[plan->thick_tool], thick, err);
}

bool group_carve(struct group *group, struct sharer *sharer, struct error *err)
{
    struct algebra *algebra = &sharer->algebra;
    struct runs common = { 0 };
    struct runs thick = { 0 };
    mask_copy(algebra, &common, &group->layers[0].section.runs);
    for (int i = 1; i < group->count; i++)
        mask_and(algebra, &common, &group->layers[i].section.runs);
    share_thick(sharer, &common, group->is_on_plate ? NULL : &group->below, &thick);
    bool ok = algebra_check(algebra, err);
    for (int i = 0; ok && i < group->count; i++)
        ok = carve_thin(group, i, &thick, sharer, err);
    ok = ok && finish_group(group, &thick, sharer, err);
    runs_free(&common);
    runs_free(&thick);
    return ok;
}

void group_free(struct group *group)
{
    for (int i = 0; i < group->capacity; i++) {
        struct thin_layer *thin = &group->layers[i];
        for (int tool = 0; tool < group->tool_count; tool++)
            page_free(&thin->pages[tool]);
        free(thin->pages);
        page_free(&thin->section);
        page_free(&thin->marks);
    }
    free(group->layers);
    runs_free(&group->below);
    page_free(&group->thick);
}
