#include "check/halves.h"

#include <stdlib.h>

#include "base/array.h"

struct halves {
    struct flow flow;
    const struct tape *tape;
    int copies; /* of each page */
    int given;
    struct runs mask;
};

static bool split_rows(const struct runs *mask, struct runs *split)
{
    for (int y = 0; y < split->height; y++) {
        struct row row = runs_row(mask, y / 2);
        uint32_t *out = runs_begin_row(split, row_size(row));
        if (!out)
            return false;
        for (const uint32_t *step = row.begin; step < row.end; step++)
            *out++ = step_at(2 * step_column(*step), step_value(*step));
        runs_end_row(split, out);
    }
    return true;
}

static bool next_page(struct flow *flow, struct page *page, bool *is_end, struct error *err)
{
    struct halves *halves = (struct halves *)flow;
    *is_end = halves->given == flow->most_pages;
    if (*is_end)
        return true;
    struct layer layer = flow->first;
    layer.z += halves->given * layer.dz;
    if (halves->given % halves->copies == 0
        && !tape_read(halves->tape, halves->given / halves->copies, &halves->mask, err))
        return false;
    if (!page_reset(page, &layer, err))
        return false;
    page->number = ++halves->given;
    return split_rows(&halves->mask, &page->runs) || FAIL_MEMORY(err);
}

static void free_halves(struct flow *flow)
{
    struct halves *halves = (struct halves *)flow;
    runs_free(&halves->mask);
    free(halves);
}

bool halves_flow(struct flow **flow, const struct tape *tape, const struct layer *first,
                 bool splits_layers, struct error *err)
{
    struct halves *halves = calloc(1, sizeof *halves);
    if (!halves)
        return FAIL_MEMORY(err);
    halves->tape = tape;
    halves->copies = splits_layers ? 2 : 1;
    struct layer layer = *first;
    layer.grid.dx /= 2;
    layer.grid.dy /= 2;
    layer.grid.width *= 2;
    layer.grid.height *= 2;
    layer.dz /= halves->copies;
    layer.z -= (first->dz - layer.dz) / 2;
    halves->flow = (struct flow){ .first = layer,
                                  .most_pages = tape->count * halves->copies,
                                  .next = next_page,
                                  .free = free_halves };
    *flow = &halves->flow;
    return true;
}

bool halves_sample(const struct page *split, const struct grid *grid, struct runs *mask)
{
    const struct grid *fine = &split->layer.grid;
    int left = (int)lround((grid->x0 - fine->x0) / fine->dx);
    int top = (int)lround((fine->y0 - grid->y0) / fine->dy);
    if (!runs_reset(mask, grid->width, grid->height))
        return false;
    for (int y = 0; y < grid->height; y++) {
        struct row row = runs_row(&split->runs, top + 2 * y);
        uint32_t *begin = runs_begin_row(mask, row_size(row));
        if (!begin)
            return false;
        uint32_t *out = begin;
        for (const uint32_t *step = row.begin; step < row.end; step++) {
            int column = CLAMP((step_column(*step) - left + 1) / 2, 0, grid->width);
            /* A span or a gap that holds no sample goes, with both its ends. */
            if (out > begin && step_column(out[-1]) == column)
                out--;
            else
                *out++ = step_at(column, step_value(*step));
        }
        runs_end_row(mask, out);
    }
    return true;
}
