#include "regions/regions.h"

#include <stdlib.h>

#include "base/array.h"
#include "raster/combine.h"
#include "regions/overlap.h"

bool take_phase(const struct runs *mask, bool takes_void, struct runs *spans)
{
    const uint32_t whole[2] = { step_at(0, SOLID), step_at(mask->width, 0) };
    if (!runs_reset(spans, mask->width, mask->height))
        return false;
    for (int y = 0; y < mask->height; y++) {
        struct row row = runs_row(mask, y);
        if (!takes_void) {
            if (!runs_add_row(spans, row))
                return false;
            continue;
        }
        uint32_t *out = runs_begin_row(spans, row_size(row) + 2);
        if (!out)
            return false;
        runs_end_row(spans, row_combine((struct row){ whole, whole + 2 }, row, COMBINE_SUB, out));
    }
    return true;
}

static uint32_t find_root(uint32_t *parents, uint32_t span)
{
    while (parents[span] != span) {
        parents[span] = parents[parents[span]];
        span = parents[span];
    }
    return span;
}

/* Labels serve as parents meanwhile. No parent comes after its child. */
static void join_spans(struct regions *regions, size_t span_count, bool joins_diagonals)
{
    const struct runs *spans = &regions->spans;
    uint32_t *parents = regions->labels;
    for (size_t i = 0; i < span_count; i++)
        parents[i] = (uint32_t)i;
    for (int y = 1; y < spans->height; y++) {
        struct overlap overlap = { .rows = { runs_row(spans, y - 1), runs_row(spans, y) },
                                   .reach = joins_diagonals };
        while (overlap_next(&overlap)) {
            uint32_t a = find_root(parents, regions_label(regions, overlap.spans[0]));
            uint32_t b = find_root(parents, regions_label(regions, overlap.spans[1]));
            parents[MAX(a, b)] = MIN(a, b);
        }
    }
    uint32_t count = 0;
    for (size_t i = 0; i < span_count; i++)
        regions->labels[i] = parents[i] == i ? count++ : regions->labels[parents[i]];
    regions->count = count;
}

void extent_unite(struct extent *extent, const struct extent *other)
{
    extent->left = MIN(extent->left, other->left);
    extent->top = MIN(extent->top, other->top);
    extent->right = MAX(extent->right, other->right);
    extent->bottom = MAX(extent->bottom, other->bottom);
}

static void measure(struct regions *regions)
{
    const struct runs *spans = &regions->spans;
    for (size_t i = 0; i < regions->count; i++) {
        regions->items[i] = (struct region){ .extent = { spans->width, spans->height, 0, 0 } };
        regions->is_chosen[i] = false;
    }
    for (int y = 0; y < spans->height; y++) {
        struct row row = runs_row(spans, y);
        for (const uint32_t *step = row.begin; step < row.end; step += 2) {
            struct region *region = &regions->items[regions_label(regions, step)];
            struct extent span = { step_column(step[0]), y, step_column(step[1]), y + 1 };
            int length = span.right - span.left;
            region->pixels += (uint64_t)length;
            region->sums[0] += 0.5 * length * (span.left + span.right - 1);
            region->sums[1] += (double)length * y;
            extent_unite(&region->extent, &span);
        }
    }
}

static void find_insides(struct regions *regions)
{
    for (int y = 0; y < regions->spans.height; y++) {
        struct row row = runs_row(&regions->spans, y);
        for (const uint32_t *step = row.begin; step < row.end; step += 2) {
            struct region *region = &regions->items[regions_label(regions, step)];
            int length = step_column(step[1]) - step_column(step[0]);
            if (y != (region->extent.top + region->extent.bottom) / 2
                || length <= region->inside_run)
                continue;
            region->inside[0] = step_column(step[0]) + length / 2;
            region->inside[1] = y;
            region->inside_run = length;
        }
    }
}

bool regions_find(struct regions *regions, const struct runs *mask, struct region_rule rule)
{
    if (!take_phase(mask, rule.takes_void, &regions->spans))
        return false;
    size_t span_count = runs_step_count(&regions->spans) / 2;
    if (!ARRAY_RESERVE(regions->labels, regions->label_capacity, span_count))
        return false;
    join_spans(regions, span_count, rule.joins_diagonals);
    if (!ARRAY_RESERVE(regions->items, regions->item_capacity, regions->count)
        || !ARRAY_RESERVE(regions->is_chosen, regions->chosen_capacity, regions->count))
        return false;
    measure(regions);
    find_insides(regions);
    return true;
}

void regions_choose_touched(struct regions *regions, const struct runs *mask, bool value)
{
    for (int y = 0; y < mask->height; y++) {
        struct overlap overlap = { .rows = { runs_row(&regions->spans, y), runs_row(mask, y) } };
        while (overlap_next(&overlap))
            regions->is_chosen[regions_label(regions, overlap.spans[0])] = value;
    }
}

void regions_choose_all(struct regions *regions, bool value)
{
    for (size_t i = 0; i < regions->count; i++)
        regions->is_chosen[i] = value;
}

bool regions_select(const struct regions *regions, struct runs *mask)
{
    const struct runs *spans = &regions->spans;
    if (!runs_reset(mask, spans->width, spans->height))
        return false;
    for (int y = 0; y < spans->height; y++) {
        struct row row = runs_row(spans, y);
        uint32_t *out = runs_begin_row(mask, row_size(row));
        if (!out)
            return false;
        for (const uint32_t *step = row.begin; step < row.end; step += 2) {
            if (regions->is_chosen[regions_label(regions, step)]) {
                *out++ = step[0];
                *out++ = step[1];
            }
        }
        runs_end_row(mask, out);
    }
    return true;
}

void regions_free(struct regions *regions)
{
    runs_free(&regions->spans);
    free(regions->labels);
    free(regions->items);
    free(regions->is_chosen);
    *regions = (struct regions){ 0 };
}
