#include "octree/blocks.h"

#include <string.h>

/* May work in place. Spans only shrink, so they cannot come to touch. */
static uint32_t *round_inwards(struct row row, int columns, uint32_t *out)
{
    for (const uint32_t *span = row.begin; span < row.end; span += 2) {
        int left = (step_column(span[0]) + columns - 1) / columns * columns;
        int right = step_column(span[1]) / columns * columns;
        if (left < right) {
            *out++ = step_at(left, SOLID);
            *out++ = step_at(right, 0);
        }
    }
    return out;
}

static bool add_band(const struct runs *mask, int top, int columns, int rows, struct runs *result)
{
    /* What the rows have in common goes to and fro between two halves of the result's free room. */
    size_t most_steps = mask->row_starts[top + rows] - mask->row_starts[top] + 1;
    uint32_t *out = runs_begin_row(result, 2 * most_steps);
    if (!out)
        return false;
    struct row common = runs_row(mask, top);
    for (int y = top + 1; y < top + rows && row_size(common) > 0; y++) {
        if (rows_equal(runs_row(mask, y), runs_row(mask, y - 1)))
            continue;
        uint32_t *half = common.begin == out ? out + most_steps : out;
        common = (struct row){ half, row_combine(common, runs_row(mask, y), COMBINE_AND, half) };
    }
    size_t size = (size_t)(round_inwards(common, columns, out) - out);
    runs_end_row(result, out + size);

    out = runs_begin_row(result, size * (size_t)(rows - 1));
    for (int y = 1; out && y < rows; y++) {
        memcpy(out, out - size, size * sizeof *out);
        out += size;
        runs_end_row(result, out);
    }
    return out;
}

void mask_keep_blocks(struct algebra *algebra, struct runs *mask, int columns, int rows)
{
    if (mask_is_empty(algebra, mask))
        return;
    struct runs *result = &algebra->scratch;
    bool ok = runs_reset(result, mask->width, mask->height);
    if (ok)
        runs_add_empty_rows(result, mask->height % rows);
    for (int top = mask->height % rows; ok && top < mask->height; top += rows)
        ok = add_band(mask, top, columns, rows, result);
    algebra->has_failed = !ok;
    runs_swap(mask, result);
}
