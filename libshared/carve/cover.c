#include "carve/cover.h"

#include <math.h>

#include "base/array.h"
#include "regions/regions.h"

double radius_on_grid(const struct algebra *algebra, double radius)
{
    return fmax(radius - algebra_pixel(algebra) / 2, 0);
}

double radius_lenient(const struct algebra *algebra, double radius)
{
    return fmax(radius - algebra_pixel(algebra), 0);
}

void mask_open(struct algebra *algebra, struct runs *result, const struct runs *mask, double radius)
{
    mask_erode(algebra, result, mask, radius);
    if (!mask_is_empty(algebra, result))
        mask_dilate(algebra, result, result, radius);
}

void mask_keep_touching(struct algebra *algebra, struct runs *result, const struct runs *seeds)
{
    if (mask_is_empty(algebra, result))
        return;
    struct regions regions = { 0 };
    bool ok = regions_find(&regions, result, (struct region_rule){ .joins_diagonals = true });
    if (ok)
        regions_choose_touched(&regions, seeds, true);
    algebra->has_failed = !ok || !regions_select(&regions, result);
    regions_free(&regions);
}

void cover_drop_slivers(struct cover *cover, struct algebra *algebra, double sliver, bool anywhere)
{
    struct runs *seeds = &cover->a;
    if (mask_is_empty(algebra, &cover->needed))
        return;
    mask_erode(algebra, &cover->b, &cover->allowed, sliver);
    if (!anywhere) {
        mask_dilate(algebra, &cover->mask, &cover->covered, sliver);
        mask_copy(algebra, seeds, &cover->needed);
        mask_sub(algebra, seeds, &cover->mask);
        mask_or(algebra, &cover->b, seeds);
    }
    mask_copy(algebra, seeds, &cover->needed);
    mask_and(algebra, seeds, &cover->b);
    mask_dilate(algebra, seeds, seeds, sliver + algebra_pixel(algebra));
    mask_and(algebra, &cover->needed, seeds);
}

void cover_add_near(struct cover *cover, struct algebra *algebra, double radius,
                    const struct runs *target, double gap)
{
    if (mask_is_empty(algebra, target))
        return;
    mask_dilate(algebra, &cover->b, target, radius + gap);
    mask_and(algebra, &cover->b, &cover->centres);
    mask_dilate(algebra, &cover->b, &cover->b, radius);
    mask_or(algebra, &cover->mask, &cover->b);
}

void cover_needed(struct cover *cover, struct algebra *algebra, double radius, double attachment)
{
    struct runs *chosen = &cover->a;
    mask_dilate(algebra, chosen, &cover->needed, attachment);
    mask_and(algebra, chosen, &cover->allowed);
    mask_erode(algebra, chosen, chosen, radius);
    mask_and(algebra, chosen, &cover->centres);
    mask_dilate(algebra, &cover->mask, chosen, radius);
    mask_sub(algebra, &cover->needed, &cover->mask);
    cover_add_near(cover, algebra, radius, &cover->needed, 0);
}

void cover_free(struct cover *cover)
{
    struct runs *masks[] = { &cover->centres, &cover->allowed, &cover->covered, &cover->needed,
                             &cover->mask,    &cover->a,       &cover->b };
    for (size_t i = 0; i < COUNT_OF(masks); i++)
        runs_free(masks[i]);
}
