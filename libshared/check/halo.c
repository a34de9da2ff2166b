#include "check/halo.h"

#include "raster/combine.h"

/* Fills present, kept, removed and stray. */
static bool sort_pixels(struct halo *halo, const struct runs *grey, const struct runs *mended)
{
    if (!take_phase(mended, halo->is_of_void, &halo->kept)
        || !take_phase(grey, halo->is_of_void, &halo->spare)
        || !runs_threshold(&halo->spare, 0, SOLID, &halo->present)
        || !runs_threshold(&halo->spare, SOLID / 2, SOLID, &halo->stray)
        || !runs_combine(&halo->stray, &halo->kept, COMBINE_SUB, &halo->removed)
        || !regions_find(&halo->regions, &halo->present, (struct region_rule){ 0 }))
        return false;
    regions_choose_all(&halo->regions, true);
    regions_choose_touched(&halo->regions, &halo->kept, false);
    return regions_select(&halo->regions, &halo->stray);
}

bool halo_add(struct halo *halo, const struct runs *grey, const struct runs *mended)
{
    struct components *strays = &halo->strays;
    strays->rule.joins_diagonals = true;
    /* With the removed pixels, a faint tip also finds a piece whose halo meets one that stays. */
    if (!sort_pixels(halo, grey, mended)
        || !runs_combine(&halo->stray, &halo->removed, COMBINE_OR, &halo->spare)
        || !components_add(strays, &halo->spare))
        return false;
    regions_choose_touched(&strays->regions, &halo->removed, true);
    for (size_t i = 0; i < strays->regions.count; i++)
        components_of(strays, strays->page_count - 1, i)->is_chosen |= strays->regions.is_chosen[i];
    regions_choose_all(&strays->regions, false);
    return true;
}

/* Leaves in `present` the neighbours of removed pixels that border on no kept one. */
static bool find_rim(struct halo *halo)
{
    const struct disc neighbours = { .radius = 1.5, .dx = 1, .dy = 1 };
    if (runs_step_count(&halo->removed) == 0)
        return take_phase(&halo->removed, false, &halo->present);
    return disc_dilate(&halo->removed, &neighbours, &halo->workspace, &halo->removed)
           && disc_dilate(&halo->kept, &neighbours, &halo->workspace, &halo->kept)
           && runs_combine(&halo->removed, &halo->kept, COMBINE_SUB, &halo->present);
}

bool halo_find(struct halo *halo, int page, const struct runs *grey, const struct runs *mended,
               struct runs *result)
{
    return sort_pixels(halo, grey, mended)
           && runs_combine(&halo->stray, &halo->removed, COMBINE_OR, &halo->spare)
           && components_replay(&halo->strays, page, &halo->spare, &halo->stray) && find_rim(halo)
           && runs_combine(&halo->stray, &halo->present, COMBINE_OR, result);
}

void halo_free(struct halo *halo)
{
    components_free(&halo->strays);
    regions_free(&halo->regions);
    disc_workspace_free(&halo->workspace);
    runs_free(&halo->present);
    runs_free(&halo->kept);
    runs_free(&halo->removed);
    runs_free(&halo->stray);
    runs_free(&halo->spare);
}
