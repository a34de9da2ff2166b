#include "morph/strips.h"

#include <stdlib.h>

#include "base/array.h"

static struct strip_span *list_spans(struct row row, bool takes_void, const struct extent *extent,
                                     struct strip_span *out)
{
    if (!takes_void) {
        for (const uint32_t *step = row.begin; step < row.end; step += 2)
            *out++ = (struct strip_span){ step_column(step[0]), step_column(step[1]), 0 };
        return out;
    }
    int left = extent->left - 1;
    for (const uint32_t *step = row.begin; step < row.end; step += 2) {
        *out++ = (struct strip_span){ left, step_column(step[0]), 0 };
        left = step_column(step[1]);
    }
    *out++ = (struct strip_span){ left, extent->right + 1, 0 };
    return out;
}

/* Each span goes on with the first strip above that it touches and that is still free. */
static void link_row(struct strips *strips, const struct strip_span *above, struct strip_span *row,
                     const struct strip_span *end, int y)
{
    for (struct strip_span *span = row; span < end; span++) {
        while (above < row && above->right < span->left)
            above++;
        if (above < row && above->left <= span->right) {
            span->strip = above++->strip;
        } else {
            span->strip = (uint32_t)strips->count++;
            strips->items[span->strip] = (struct strip){ .top = y };
        }
        strips->items[span->strip].height++;
    }
}

static void gather_sides(struct strips *strips)
{
    size_t end = 0;
    for (size_t i = 0; i < strips->count; i++) {
        end += (size_t)strips->items[i].height;
        strips->items[i].start = end;
    }
    for (size_t i = strips->span_count; i-- > 0;) {
        const struct strip_span *span = &strips->spans[i];
        size_t place = --strips->items[span->strip].start;
        strips->lefts[place] = -span->left;
        strips->rights[place] = span->right;
    }
}

bool strips_build(const struct runs *mask, bool takes_void, struct strips *strips)
{
    strips->count = 0;
    strips->span_count = 0;
    if (!runs_extent(mask, &strips->extent)) {
        strips->extent = (struct extent){ 0 };
        return true;
    }
    size_t most = runs_step_count(mask) / 2 + (size_t)mask->height + 2;
    if (!ARRAY_RESERVE(strips->spans, strips->span_capacity, most)
        || !ARRAY_RESERVE(strips->items, strips->item_capacity, most)
        || !ARRAY_RESERVE(strips->lefts, strips->left_capacity, most)
        || !ARRAY_RESERVE(strips->rights, strips->right_capacity, most))
        return false;

    struct strip_span *above = strips->spans;
    struct strip_span *row = strips->spans;
    for (int y = strips->extent.top - takes_void; y < strips->extent.bottom + takes_void; y++) {
        struct strip_span *end = list_spans(runs_row(mask, y), takes_void, &strips->extent, row);
        link_row(strips, above, row, end, y);
        above = row;
        row = end;
    }
    strips->span_count = (size_t)(row - strips->spans);
    gather_sides(strips);
    return true;
}

void strips_free(struct strips *strips)
{
    free(strips->items);
    free(strips->lefts);
    free(strips->rights);
    free(strips->spans);
    *strips = (struct strips){ 0 };
}
