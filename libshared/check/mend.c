#include "check/mend.h"

#include "raster/combine.h"

struct mending {
    struct survey *survey;
    int page;
    struct runs mask; /* the page as mended so far */
    struct runs below;
    struct runs change;
    struct runs spare;
    struct regions regions;
    struct components voids;
};

static bool apply_change(struct mending *mending, enum combination how, struct error *err)
{
    if (runs_step_count(&mending->change) == 0)
        return true;
    if (!runs_combine(&mending->mask, &mending->change, how, &mending->spare))
        return FAIL_MEMORY(err);
    runs_swap(&mending->mask, &mending->spare);
    return true;
}

static bool apply_findings(struct mending *mending, enum check check, enum combination how,
                           struct error *err)
{
    return survey_replay(mending->survey, check, mending->page, &mending->change, &mending->spare,
                         err)
           && apply_change(mending, how, err);
}

/* Changes the chosen regions, apart from those that are candidates too small to count. */
static bool apply_regions(struct mending *mending, enum check check, struct regions *regions,
                          enum combination how, struct error *err)
{
    struct search *search = &mending->survey->searches[check];
    int min_voxels = mending->survey->request->min_voxels;
    if (min_voxels > 1) {
        struct regions *candidates = &search->components.regions;
        if (!tape_read(&search->candidates, mending->page, &mending->spare, err))
            return false;
        if (!regions_find(candidates, &mending->spare, search->components.rule))
            return FAIL_MEMORY(err);
        for (size_t i = 0; i < candidates->count; i++)
            candidates->is_chosen[i] =
                components_of(&search->components, mending->page, i)->voxels < (uint64_t)min_voxels;
        if (!regions_select(candidates, &mending->spare))
            return FAIL_MEMORY(err);
        regions_choose_touched(regions, &mending->spare, false);
    }
    return (regions_select(regions, &mending->change) || FAIL_MEMORY(err))
           && apply_change(mending, how, err);
}

/* Filling a cup can close the way out of the void above it, so that is judged afresh. */
static bool fill_cups(struct mending *mending, struct error *err)
{
    return (survey_find_trapped(mending->survey, &mending->voids, &mending->mask)
            || FAIL_MEMORY(err))
           && apply_regions(mending, CHECK_CUPS, &mending->voids.regions, COMBINE_OR, err);
}

/* So is the support of what stood on an island. */
static bool remove_islands(struct mending *mending, struct error *err)
{
    if (!regions_find(&mending->regions, &mending->mask, (struct region_rule){ 0 }))
        return FAIL_MEMORY(err);
    survey_find_unsupported(mending->survey, mending->page, &mending->below, &mending->regions);
    return apply_regions(mending, CHECK_ISLANDS, &mending->regions, COMBINE_SUB, err);
}

/*
 * Every cavity is also a cup. Islands go last: filling makes none, and what their removal opens
 * has drained void under it, so the result has none of the four.
 */
static bool mend_page(struct mending *mending, struct error *err)
{
    const struct survey *survey = mending->survey;
    return tape_read(&survey->solid, mending->page, &mending->mask, err)
           && apply_findings(mending, CHECK_LOOSE, COMBINE_SUB, err)
           && (survey->searches[CHECK_CUPS].is_wanted
                   ? fill_cups(mending, err)
                   : apply_findings(mending, CHECK_CAVITIES, COMBINE_OR, err))
           && (!survey->searches[CHECK_ISLANDS].is_wanted || remove_islands(mending, err));
}

static bool count_changes(struct mending *mending, struct mended *mended, struct error *err)
{
    struct runs *original = &mending->spare;
    if (!tape_read(&mending->survey->solid, mending->page, original, err))
        return false;
    if (!runs_combine(original, &mending->mask, COMBINE_AND, &mending->change))
        return FAIL_MEMORY(err);
    uint64_t kept = runs_sum(&mending->change);
    mended->before += runs_sum(original) / SOLID;
    mended->removed += (runs_sum(original) - kept) / SOLID;
    mended->filled += (runs_sum(&mending->mask) - kept) / SOLID;
    return true;
}

bool mend_masks(struct survey *survey, struct mended *mended, struct error *err)
{
    struct mending mending = { .survey = survey };
    bool ok = true;
    for (; ok && mending.page < survey->page_count; mending.page++) {
        ok = mend_page(&mending, err) && count_changes(&mending, mended, err)
             && tape_add(&mended->solid, &mending.mask, err);
        runs_swap(&mending.below, &mending.mask);
    }
    runs_free(&mending.mask);
    runs_free(&mending.below);
    runs_free(&mending.change);
    runs_free(&mending.spare);
    regions_free(&mending.regions);
    components_free(&mending.voids);
    return ok;
}
