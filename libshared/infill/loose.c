#include "infill/loose.h"

#include <stdlib.h>

#include "base/array.h"

static uint32_t region_at(const struct regions *regions, const int pixel[2])
{
    const uint32_t *span = runs_row(&regions->spans, pixel[1]).begin;
    while (step_column(span[1]) <= pixel[0])
        span += 2;
    return regions_label(regions, span);
}

bool sieve_add(struct sieve *sieve, const struct runs *part, const struct runs *shell,
               const struct runs *filled)
{
    struct regions *regions = &sieve->pieces.regions;
    if (!components_add(&sieve->bodies, part) || !components_add(&sieve->pieces, filled)
        || !ARRAY_RESERVE(sieve->homes, sieve->home_capacity, sieve->home_count + regions->count))
        return false;
    regions_choose_touched(regions, shell, true);
    for (size_t i = 0; i < regions->count; i++) {
        sieve->homes[sieve->home_count++] =
            region_at(&sieve->bodies.regions, regions->items[i].inside);
        if (regions->is_chosen[i])
            components_of(&sieve->pieces, sieve->pieces.page_count - 1, i)->is_chosen = true;
    }

    /* The next page would not join regions that are marked. */
    regions_choose_all(regions, false);
    return true;
}

static bool choose_largest_of_each_body(struct sieve *sieve)
{
    struct components *pieces = &sieve->pieces;
    struct component **largest = array_new(sieve->bodies.count, sizeof(struct component *));
    if (!largest)
        return false;
    for (int page = 0; page < pieces->page_count; page++) {
        size_t start = pieces->page_starts[page];
        size_t end =
            page + 1 < pieces->page_count ? pieces->page_starts[page + 1] : sieve->home_count;
        for (size_t i = start; i < end; i++) {
            struct component *piece = components_of(pieces, page, i - start);
            ptrdiff_t body =
                components_of(&sieve->bodies, page, sieve->homes[i]) - sieve->bodies.items;
            if (!largest[body] || piece->voxels > largest[body]->voxels)
                largest[body] = piece;
        }
    }
    for (size_t body = 0; body < sieve->bodies.count; body++) {
        if (largest[body])
            largest[body]->is_chosen = true;
        else
            sieve->lost_bodies += components_is_whole(&sieve->bodies, body);
    }
    free(largest);
    return true;
}

bool sieve_finish(struct sieve *sieve)
{
    sieve->loose_pages = array_new((size_t)sieve->pieces.page_count, sizeof(bool));
    if (!sieve->loose_pages || !choose_largest_of_each_body(sieve))
        return false;
    for (size_t i = 0; i < sieve->pieces.count; i++) {
        const struct component *piece = &sieve->pieces.items[i];
        if (!components_is_whole(&sieve->pieces, i) || piece->is_chosen)
            continue;
        for (int page = piece->first_page; page <= piece->last_page; page++)
            sieve->loose_pages[page] = true;
        sieve->loose_count++;
        sieve->loose_voxels += piece->voxels;
        if (!sieve->largest_loose || piece->voxels > sieve->largest_loose->voxels)
            sieve->largest_loose = piece;
    }
    return true;
}

void sieve_free(struct sieve *sieve)
{
    components_free(&sieve->pieces);
    components_free(&sieve->bodies);
    free(sieve->homes);
    free(sieve->loose_pages);
    *sieve = (struct sieve){ 0 };
}
