#include "hollow/census.h"

#include "raster/combine.h"

bool census_add(struct census *census, const struct runs *page)
{
    census->voids.rule.takes_void = true;
    return runs_threshold(page, SOLID / 2, SOLID, &census->mask)
           && components_add(&census->pieces, &census->mask)
           && components_add(&census->voids, &census->mask);
}

void census_finish(struct census *census)
{
    for (size_t i = 0; i < census->pieces.count; i++)
        census->piece_count += components_is_whole(&census->pieces, i);
    struct components *voids = &census->voids;
    for (size_t i = 0; i < voids->count; i++) {
        struct component *item = &voids->items[i];
        item->is_chosen =
            components_is_whole(voids, i) && item->first_page > 0
            && item->last_page < voids->page_count - 1
            && !extent_touches_edge(&item->extent, census->mask.width, census->mask.height);
        census->sealed_count += item->is_chosen;
    }
}

bool census_fill(struct census *census, int index, const struct runs *page, struct runs *filled)
{
    if (census->sealed_count == 0)
        return runs_copy(page, filled);
    return runs_threshold(page, SOLID / 2, SOLID, &census->mask)
           && components_replay(&census->voids, index, &census->mask, &census->sealed)
           && runs_combine(page, &census->sealed, COMBINE_OR, filled);
}

void census_free(struct census *census)
{
    components_free(&census->pieces);
    components_free(&census->voids);
    runs_free(&census->mask);
    runs_free(&census->sealed);
}
