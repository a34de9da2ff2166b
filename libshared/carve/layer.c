#include "carve/layer.h"

#include <stdlib.h>

#include "regions/regions.h"

struct carved_layer *layers_append(struct carved_layer **list, const struct carved_layer *layer,
                                   const struct runs *mask, struct algebra *algebra)
{
    struct carved_layer *copy = malloc(sizeof *copy);
    algebra->has_failed |= !copy;
    if (!copy)
        return NULL;
    *copy = *layer;
    copy->mask = (struct runs){ 0 };
    copy->next = NULL;
    mask_copy(algebra, &copy->mask, mask);
    while (*list)
        list = &(*list)->next;
    *list = copy;
    return copy;
}

void layers_remove(struct carved_layer **link)
{
    struct carved_layer *layer = *link;
    *link = layer->next;
    runs_free(&layer->mask);
    free(layer);
}

void layers_forget_below(struct carved_layer **list, double height)
{
    while (*list) {
        if (layer_top(*list) < height)
            layers_remove(list);
        else
            list = &(*list)->next;
    }
}

void tally_add(struct tally *tally, const struct runs *mask, double z, double dz,
               struct algebra *algebra)
{
    if (mask_is_empty(algebra, mask))
        return;
    const struct grid *grid = &algebra->grid;
    struct regions regions = { 0 };
    algebra->has_failed =
        !regions_find(&regions, mask, (struct region_rule){ .joins_diagonals = true });
    for (size_t i = 0; !algebra->has_failed && i < regions.count; i++) {
        const struct region *region = &regions.items[i];
        double area = (double)region->pixels * grid->dx * grid->dy;
        tally->volume += area * dz;
        if (area > tally->largest_area)
            *tally = (struct tally){ tally->volume,
                                     area,
                                     { grid_x(grid, region->inside[0]),
                                       grid_y(grid, region->inside[1]), z } };
    }
    regions_free(&regions);
}

void tally_merge(struct tally *tally, const struct tally *other)
{
    double volume = tally->volume + other->volume;
    if (other->largest_area > tally->largest_area)
        *tally = *other;
    tally->volume = volume;
}

void tally_warn(const struct tally *tally, const char *stack_name, enum unit unit,
                const char *verdict, const char *remedy, const struct reporter *reporter)
{
    if (tally->volume > 0)
        report_warning(reporter, "%s: %.4g %s^3 %s, the largest piece at %.6g, %.6g, %.6g%s",
                       stack_name, tally->volume, unit_name(unit), verdict, tally->place[0],
                       tally->place[1], tally->place[2], remedy);
}
