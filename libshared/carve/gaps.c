#include "carve/gaps.h"

#include <stdlib.h>

#include "base/array.h"

bool gap_search_add(struct gap_search *search, double bottom, double top, struct error *err)
{
    if (!ARRAY_RESERVE(search->layers, search->capacity, search->count + 1))
        return FAIL_MEMORY(err);
    search->layers[search->count++] = (struct height_range){ bottom, top };
    return true;
}

static int compare_bottoms(const void *left, const void *right)
{
    const struct height_range *a = left;
    const struct height_range *b = right;
    return (a->bottom > b->bottom) - (a->bottom < b->bottom);
}

void gap_search_warn(struct gap_search *search, const char *name, enum unit unit,
                     const struct reporter *reporter)
{
    if (search->count == 0)
        return;
    qsort(search->layers, search->count, sizeof *search->layers, compare_bottoms);
    double reached = search->layers[0].top;
    for (size_t i = 1; i < search->count; i++) {
        struct height_range layer = search->layers[i];
        if (layer.bottom - reached > (layer.top - layer.bottom) / 2) {
            report_warning(
                reporter,
                "%s: nothing is printed from z = %g to %g %s, so nothing holds what is above", name,
                reached, layer.bottom, unit_symbols[unit]);
            return;
        }
        reached = MAX(reached, layer.top);
    }
}

void gap_search_free(struct gap_search *search)
{
    free(search->layers);
}
