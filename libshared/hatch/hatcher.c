#include "hatch/hatcher.h"

#include <string.h>

#include "carve/aperture.h"
#include "carve/recoat.h"
#include "stack/packing.h"

#define NEUTRAL_TOOL "texture" /* texturize's name for a tool that it does not know */

static bool copy_textures(const struct paths *from, const struct hatch_style *style,
                          struct paths *to, struct error *err)
{
    for (size_t i = 0; i < from->count; i++) {
        const struct path *path = &from->items[i];
        if (path->role != ROLE_TEXTURE)
            continue;
        const char *tool = from->tool_names[path->tool];
        bool is_neutral = strcmp(tool, NEUTRAL_TOOL) == 0;
        if (!paths_begin(to, is_neutral ? style->tool : tool, path->role,
                         is_neutral ? style->width : path->width, err))
            return false;
        for (size_t k = path->first_point; k < path->first_point + path->point_count; k++) {
            if (!paths_add_point(to, from->points[k][0], from->points[k][1], err))
                return false;
        }
    }
    return true;
}

static bool put_mask(struct page *page, struct lit_mask *lit, struct error *err)
{
    runs_swap(&page->runs, &lit->mask);
    page->layer.grid = lit->grid;
    page->layer.kind = KIND_MASK;
    page->sample_count = 0;
    bytes_append_text(&page->keys, "fill=mask\n");
    return bytes_check(&page->keys, err) && page_pack(page, err);
}

static bool find_scanned(struct hatcher *hatcher, const struct page *page, const struct tool *tool,
                         struct error *err)
{
    const struct aperture *aperture = &tool->aperture;
    struct page *scanned = &hatcher->scanned;
    if (page->layer.kind == KIND_GREY)
        return FAIL(err, "page %d is grey, but a grid of spots needs a mask", page->number);
    if (paths_have_role(&hatcher->old_paths, ROLE_TEXTURE))
        return FAIL(err, "page %d has textures, which each of its spots would print", page->number);
    if (!aperture_check_pitch(aperture, &page->layer.grid, err))
        return false;
    hatcher->algebra.grid = page->layer.grid;
    if (!aperture_first_spots(&page->runs, aperture, tool->width, &hatcher->algebra,
                              &scanned->runs))
        return algebra_check(&hatcher->algebra, err)
               && FAIL(err,
                       "page %d cannot be cured by %d x %d spots %g apart; carve it with beamcarve",
                       page->number, aperture->spots[0], aperture->spots[1], aperture->pitch);

    /* beamcarve has given these to its finest beam. */
    if (page_is_beam_carved(page))
        aperture_drop_tails(&scanned->runs, tool->width, &hatcher->algebra);
    scanned->layer = page->layer;
    scanned->layer.grid.x0 += (aperture->spots[0] - 1) * aperture->pitch / 2;
    scanned->layer.grid.y0 -= (aperture->spots[1] - 1) * aperture->pitch / 2;
    return algebra_check(&hatcher->algebra, err);
}

bool hatcher_run(struct hatcher *hatcher, struct page *page, const struct tool *tool,
                 const struct hatch_style *style, struct error *err)
{
    struct paths old_paths = page->paths;
    page->paths = hatcher->old_paths;
    hatcher->old_paths = old_paths;
    paths_clear(&page->paths);

    bool is_shaped = aperture_is_shaped(&tool->aperture);
    if (!page_unpack(page, err) || (is_shaped && !find_scanned(hatcher, page, tool, err))
        || !planner_hatch(&hatcher->planner, is_shaped ? &hatcher->scanned : page, style,
                          &page->paths, err)
        || !copy_textures(&old_paths, style, &page->paths, err))
        return false;
    if (style->fill == FILL_MASK)
        return put_mask(page, &hatcher->planner.lit, err);

    /* Unlike stack_map, this passes the raster on as it came, and saves coding it again. */
    return page->packing == kind_packing(page->layer.kind) || page_pack(page, err);
}

void hatcher_free(struct hatcher *hatcher)
{
    planner_free(&hatcher->planner);
    paths_free(&hatcher->old_paths);
    algebra_free(&hatcher->algebra);
    page_free(&hatcher->scanned);
}
