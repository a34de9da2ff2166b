#include "regions/components.h"

#include <stdlib.h>

#include "base/array.h"
#include "regions/overlap.h"

#define NO_COMPONENT UINT32_MAX

static uint32_t find_whole(struct component *items, uint32_t index)
{
    while (items[index].parent != index) {
        items[index].parent = items[items[index].parent].parent;
        index = items[index].parent;
    }
    return index;
}

static void take_in(struct component *whole, const struct component *part)
{
    whole->voxels += part->voxels;
    extent_unite(&whole->extent, &part->extent);
    whole->first_page = MIN(whole->first_page, part->first_page);
    whole->last_page = MAX(whole->last_page, part->last_page);
    whole->is_chosen |= part->is_chosen;
    bool has_larger = part->largest > whole->largest;
    whole->largest = MAX(whole->largest, part->largest);
    for (int axis = 0; axis < 3; axis++) {
        whole->sums[axis] += part->sums[axis];
        if (has_larger)
            whole->inside[axis] = part->inside[axis];
    }
}

/* The older one stays, so that components keep the order of their first voxels. */
static uint32_t join(struct component *items, uint32_t a, uint32_t b)
{
    a = find_whole(items, a);
    b = find_whole(items, b);
    if (a != b) {
        take_in(&items[MIN(a, b)], &items[MAX(a, b)]);
        items[MAX(a, b)].parent = MIN(a, b);
    }
    return MIN(a, b);
}

static void join_below(struct components *components, uint32_t *members)
{
    const struct regions *below = &components->below;
    const struct regions *regions = &components->regions;
    const uint32_t *members_below = members - below->count;
    for (int y = 0; y < regions->spans.height; y++) {
        struct overlap overlap = { .rows = { runs_row(&below->spans, y),
                                             runs_row(&regions->spans, y) } };
        while (overlap_next(&overlap)) {
            uint32_t under = regions_label(below, overlap.spans[0]);
            uint32_t *member = &members[regions_label(regions, overlap.spans[1])];
            uint32_t other = members_below[under];
            if (*member != other && !below->is_chosen[under])
                *member = join(components->items, *member == NO_COMPONENT ? other : *member, other);
        }
    }
}

static struct component component_from(const struct region *region, int page, size_t index)
{
    return (struct component){
        .voxels = region->pixels,
        .extent = region->extent,
        .first_page = page,
        .last_page = page,
        .sums = { region->sums[0], region->sums[1], (double)region->pixels * page },
        .inside = { region->inside[0], region->inside[1], page },
        .largest = region->pixels,
        .parent = (uint32_t)index,
    };
}

bool components_add(struct components *components, const struct runs *mask)
{
    struct regions spare = components->below;
    components->below = components->regions;
    components->regions = spare;
    struct regions *regions = &components->regions;
    int page = components->page_count;
    if (!regions_find(regions, mask, components->rule)
        || components->count + regions->count >= NO_COMPONENT
        || !ARRAY_RESERVE(components->items, components->item_capacity,
                          components->count + regions->count)
        || !ARRAY_RESERVE(components->members, components->member_capacity,
                          components->member_count + regions->count + 1)
        || !ARRAY_RESERVE(components->page_starts, components->page_capacity, page + 1))
        return false;

    uint32_t *members = components->members + components->member_count;
    components->page_starts[components->page_count++] = components->member_count;
    components->member_count += regions->count;
    for (size_t i = 0; i < regions->count; i++)
        members[i] = NO_COMPONENT;
    if (page > 0)
        join_below(components, members);
    for (size_t i = 0; i < regions->count; i++) {
        struct component part = component_from(&regions->items[i], page, components->count);
        if (members[i] == NO_COMPONENT) {
            members[i] = part.parent;
            components->items[components->count++] = part;
        } else {
            take_in(components_of(components, page, i), &part);
        }
    }
    return true;
}

struct component *components_of(struct components *components, int page, size_t region)
{
    uint32_t member = components->members[components->page_starts[page] + region];
    return &components->items[find_whole(components->items, member)];
}

bool components_replay(struct components *components, int page, const struct runs *mask,
                       struct runs *selected)
{
    struct regions *regions = &components->regions;
    if (!regions_find(regions, mask, components->rule))
        return false;
    /* A file that has changed between the passes must not lead beyond the page's members. */
    size_t end = page + 1 < components->page_count ? components->page_starts[page + 1]
                                                   : components->member_count;
    size_t known = page < components->page_count ? end - components->page_starts[page] : 0;
    for (size_t i = 0; i < MIN(regions->count, known); i++)
        regions->is_chosen[i] = components_of(components, page, i)->is_chosen;
    return regions_select(regions, selected);
}

void components_free(struct components *components)
{
    regions_free(&components->regions);
    regions_free(&components->below);
    free(components->items);
    free(components->members);
    free(components->page_starts);
    *components = (struct components){ 0 };
}
