#include "hollow/drains.h"

#include <stdlib.h>

#include "base/array.h"
#include "raster/combine.h"

bool drains_add(struct drains *drains, const struct drain *drain)
{
    if (!ARRAY_RESERVE(drains->items, drains->capacity, drains->count + 1))
        return false;
    drains->items[drains->count++] = *drain;
    return true;
}

static bool has_drain(const struct drains *drains, size_t from, const struct drain *drain)
{
    for (size_t i = from; i < drains->count; i++) {
        if (drains->items[i].cavity == drain->cavity && drains->items[i].kind == drain->kind)
            return true;
    }
    return false;
}

bool drains_add_automatic(struct drains *drains, struct components *cavities, int page)
{
    size_t first_new = drains->count;
    for (size_t i = 0; i < cavities->regions.count; i++) {
        const struct component *cavity = components_of(cavities, page, i);
        const int *inside = cavities->regions.items[i].inside;
        for (enum drain_kind kind = DRAIN_BELOW; kind <= DRAIN_ABOVE; kind++) {
            struct drain drain = { kind, inside[0], inside[1], cavity, .last_page = page };
            drain.first_page = kind == DRAIN_ABOVE ? page : 0;
            bool is_here = page == (kind == DRAIN_BELOW ? cavity->first_page : cavity->last_page);
            if (cavity->is_chosen && is_here && !has_drain(drains, first_new, &drain)
                && !drains_add(drains, &drain))
                return false;
        }
    }
    return true;
}

/* The step that begins the run at a pixel, if that is not 0. */
static const uint32_t *lit_step_at(const struct runs *image, int column, int row)
{
    struct row steps = runs_row(image, row);
    const uint32_t *found = NULL;
    for (const uint32_t *step = steps.begin; step < steps.end && step_column(*step) <= column;
         step++)
        found = step_value(*step) ? step : NULL;
    return found;
}

static void measure_drain(struct drain *drain, int page, const struct runs *part,
                          struct components *cavities)
{
    bool is_in_part = lit_step_at(part, drain->column, drain->row);
    if (drain->kind == DRAIN_ABOVE) {
        drain->is_done = page > drain->first_page && !is_in_part;
        drain->last_page = page - drain->is_done;
        return;
    }
    if (!is_in_part)
        drain->first_page = page + 1;
    if (drain->kind == DRAIN_BELOW) {
        drain->is_done = page == drain->last_page;
        return;
    }
    const uint32_t *step = lit_step_at(&cavities->regions.spans, drain->column, drain->row);
    if (step) {
        drain->cavity = components_of(cavities, page, regions_label(&cavities->regions, step));
        drain->last_page = page;
        drain->is_done = true;
    }
}

void drains_measure(struct drains *drains, int page, const struct runs *part,
                    struct components *cavities)
{
    for (size_t i = 0; i < drains->count; i++) {
        if (!drains->items[i].is_done)
            measure_drain(&drains->items[i], page, part, cavities);
    }
}

bool drains_note_room(struct drains *drains, int page, const struct runs *cores,
                      const struct disc *disc, struct components *cavities)
{
    if (!drains->has_room)
        drains->has_room = calloc(cavities->count + 1, sizeof *drains->has_room);
    if (!drains->has_room || !disc_erode(cores, disc, &drains->workspace, &drains->centres))
        return false;
    const struct regions *regions = &cavities->regions;
    for (int y = 0; y < cores->height; y++) {
        struct row row = runs_row(&drains->centres, y);
        for (const uint32_t *step = row.begin; step < row.end; step += 2) {
            const uint32_t *span = lit_step_at(&regions->spans, step_column(*step), y);
            const struct component *cavity =
                components_of(cavities, page, regions_label(regions, span));
            drains->has_room[cavity - cavities->items] = true;
        }
    }
    return true;
}

const struct drain *drains_find_too_wide(const struct drains *drains,
                                         const struct components *cavities)
{
    for (size_t i = 0; i < drains->count; i++) {
        if (!drains->has_room[drains->items[i].cavity - cavities->items])
            return &drains->items[i];
    }
    return NULL;
}

bool drains_draw(struct drains *drains, int page, const struct disc *disc, int width, int height,
                 struct runs *holes)
{
    if (!runs_reset(holes, width, height))
        return false;
    runs_add_empty_rows(holes, height);
    for (const struct drain *drain = drains->items; drain < drains->items + drains->count;
         drain++) {
        if (page < drain->first_page || page > drain->last_page)
            continue;
        const uint32_t centre[] = { step_at(drain->column, SOLID), step_at(drain->column + 1, 0) };
        if (!runs_reset(&drains->centres, width, height))
            return false;
        runs_add_empty_rows(&drains->centres, drain->row);
        if (!runs_add_row(&drains->centres, (struct row){ centre, centre + 2 }))
            return false;
        runs_add_empty_rows(&drains->centres, height - drain->row - 1);
        if (!runs_combine(holes, &drains->centres, COMBINE_OR, &drains->scratch))
            return false;
        runs_swap(holes, &drains->scratch);
    }
    return disc_dilate(holes, disc, &drains->workspace, holes);
}

void drains_free(struct drains *drains)
{
    free(drains->items);
    free(drains->has_room);
    runs_free(&drains->centres);
    runs_free(&drains->scratch);
    disc_workspace_free(&drains->workspace);
}
