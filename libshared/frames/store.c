#include "frames/store.h"

#include <errno.h>
#include <float.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/conveyor.h"
#include "base/hot.h"
#include "base/scratch.h"
#include "stack/layering.h"
#include "stack/packing.h"

struct store {
    struct light *light;
    int only_page;
    int pages_fetched;
    const struct reporter *reporter;
};

struct slice {
    struct page page;
    struct bytes cells;
    struct stored_row *rows; /* with offsets into the cells */
    struct range lit;
};

static void widen(struct range *range, struct range other)
{
    if (range->first == range->end)
        *range = other;
    else if (other.first < other.end)
        *range = (struct range){ MIN(range->first, other.first), MAX(range->end, other.end) };
}

static bool is_wanted(const struct store *store, const struct page *page)
{
    return store->only_page == 0 || store->only_page == page->number;
}

static bool fetch_slice(void *context, void *item, bool *is_end, struct error *err)
{
    struct store *store = context;
    struct light *light = store->light;
    struct slice *slice = item;
    *is_end = false;
    if (store->pages_fetched == 0) {
        slice->page = light->first_page;
        light->first_page = (struct page){ 0 };
    } else if (!stack_read_packed(light->reader, &slice->page, is_end, err)) {
        return false;
    }
    store->pages_fetched += !*is_end;
    return true;
}

HOT_LOOP static bool are_within(const float *values, int count, float most)
{
    int good = 0;
    for (int i = 0; i < count; i++)
        good += (values[i] >= 0) & (values[i] <= most);
    return good == count;
}

static bool check_row(const struct light *light, const struct page *page, const float *values,
                      struct error *err)
{
    /* `full` has more digits than a float. */
    float most = (float)(light->keys.full * (1 + 1e-6));
    if (are_within(values, light->keys.columns, most))
        return true;
    while (are_within(values, 1, most))
        values++;
    return FAIL(err,
                "page %d has the value %g, but light is from 0 to full=%g; make it with calopt",
                page->number, (double)*values, light->keys.full);
}

/* The least part of the range that has all its values of `least` or more. */
static struct range trim(const float *values, struct range range, float least)
{
    while (range.first < range.end && values[range.first] < least)
        range.first++;
    while (range.first < range.end && values[range.end - 1] < least)
        range.end--;
    return range;
}

HOT_LOOP static void append_greys(const struct grey_table *table, const float *values, int count,
                                  struct bytes *cells)
{
    uint8_t *greys = bytes_reserve(cells, (size_t)count);
    if (!greys)
        return;
    for (int i = 0; i < count; i++)
        greys[i] = grey_of(table, values[i]);
    cells->size += count;
}

static bool pack_slice(const void *context, void *item, void *workspace, struct error *err)
{
    (void)workspace;
    const struct store *store = context;
    const struct light *light = store->light;
    struct slice *slice = item;
    struct page *page = &slice->page;
    if (!sinogram_check_page(&light->keys, page, err)
        || !stack_check_spacing(light->reader, page, err))
        return false;
    if (!is_wanted(store, page))
        return true;
    if (!page_unpack(page, err))
        return false;
    if (!slice->rows)
        slice->rows = array_new((size_t)light->keys.angles, sizeof *slice->rows);
    if (!slice->rows)
        return FAIL_MEMORY(err);

    bytes_clear(&slice->cells);
    slice->lit = (struct range){ 0 };
    for (int angle = 0; angle < light->keys.angles; angle++) {
        const float *values = page->values + (size_t)angle * light->keys.columns;
        if (!check_row(light, page, values, err))
            return false;
        struct range kept = trim(values, (struct range){ 0, light->keys.columns }, FLT_MIN);
        widen(&slice->lit, trim(values, kept, grey_least_lit(light->greys)));
        slice->rows[angle] = (struct stored_row){ slice->cells.size, kept };
        int count = kept.end - kept.first;
        if (light->holds_greys)
            append_greys(light->greys, values + kept.first, count, &slice->cells);
        else
            bytes_append(&slice->cells, values + kept.first, count * sizeof *values);
    }
    return bytes_check(&slice->cells, err);
}

static bool keep_slice(void *context, void *item, struct error *err)
{
    struct store *store = context;
    struct light *light = store->light;
    const struct slice *slice = item;
    report_progress(store->reporter, slice->page.number, stack_header(light->reader)->most_pages);
    if (!is_wanted(store, &slice->page))
        return true;
    size_t angles = (size_t)light->keys.angles;
    if (!ARRAY_RESERVE(light->lit, light->lit_capacity, light->slices + 1)
        || !ARRAY_RESERVE(light->rows, light->row_capacity, (light->slices + 1) * angles))
        return FAIL_MEMORY(err);
    struct stored_row *rows = light->rows + light->slices * angles;
    for (size_t angle = 0; angle < angles; angle++) {
        rows[angle] = slice->rows[angle];
        rows[angle].offset += light->spool_size;
    }
    light->lit[light->slices++] = slice->lit;
    widen(&light->all_lit, slice->lit);
    light->spool_size += slice->cells.size;
    return file_write(light->spool, slice->cells.data, slice->cells.size)
           || FAIL(err, "cannot spool it: %s; set TMPDIR to another folder", strerror(errno));
}

static void free_slice(void *item)
{
    struct slice *slice = item;
    page_free(&slice->page);
    bytes_free(&slice->cells);
    free(slice->rows);
}

/* Slicing can leave out a last layer that the part does not fill, and no more. */
static bool check_ends(const struct store *store, struct error *err)
{
    const struct layer *first = stack_first_layer(store->light->reader);
    const struct box *bounds = &stack_header(store->light->reader)->bounds;
    double low = first->z - first->dz / 2;
    double high = low + store->pages_fetched * first->dz;
    double slack = (1 - GRID_TOLERANCE) * first->dz;
    return (low - bounds->low[2] < slack && bounds->high[2] - high < slack)
           || FAIL(err,
                   "its slices run from z = %g to %g, but its bounds from %g to %g: slices are "
                   "missing; make it again from the whole part",
                   low, high, bounds->low[2], bounds->high[2]);
}

bool light_store(struct light *light, bool as_greys, int only_page, const struct reporter *reporter,
                 struct error *err)
{
    struct store store = { .light = light, .only_page = only_page, .reporter = reporter };
    const struct conveyor conveyor = {
        .context = &store,
        .item_size = sizeof(struct slice),
        .fetch = fetch_slice,
        .work = pack_slice,
        .deliver = keep_slice,
        .free_item = free_slice,
    };
    light->holds_greys = as_greys;
    light->has_spool = scratch_open(&light->spool, err);
    return light->has_spool && conveyor_run(&conveyor, err) && check_ends(&store, err);
}
