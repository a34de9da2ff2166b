#include "raster/arrange.h"

#include <string.h>

#include "base/array.h"

static uint32_t *shift_and_clip(struct row row, int shift, int width, uint32_t *out)
{
    const uint32_t *step = row.begin;
    int value = 0;
    for (; step < row.end && step_column(*step) + shift <= 0; step++)
        value = step_value(*step);
    *out = step_at(0, value);
    out += value != 0;
    for (; step < row.end && step_column(*step) + shift < width; step++) {
        value = step_value(*step);
        *out++ = step_at(step_column(*step) + shift, value);
    }
    *out = step_at(width, 0);
    return out + (value != 0);
}

/* Seen from the other side, each step leads to the value that stood before it. */
static void mirror_in_place(uint32_t *begin, uint32_t *end, int width)
{
    int before = 0;
    for (uint32_t *step = begin; step < end; step++) {
        int value = step_value(*step);
        *step = step_at(width - step_column(*step), before);
        before = value;
    }
    for (; end - begin > 1; begin++, end--) {
        uint32_t first = begin[0];
        begin[0] = end[-1];
        end[-1] = first;
    }
}

bool runs_arrange(const struct runs *image, const struct arrangement *arrangement,
                  struct runs *canvas)
{
    if (!runs_reset(canvas, arrangement->width, arrangement->height))
        return false;
    for (int y = 0; y < arrangement->height; y++) {
        int unmirrored = arrangement->mirrors_rows ? arrangement->height - 1 - y : y;
        struct row row = runs_row(image, unmirrored - arrangement->top);
        uint32_t *out = runs_begin_row(canvas, row_size(row));
        if (!out)
            return false;
        uint32_t *end = out;
        if (row.begin < row.end) {
            end = shift_and_clip(row, arrangement->left, arrangement->width, out);
            if (arrangement->mirrors_columns)
                mirror_in_place(out, end, arrangement->width);
        }
        runs_end_row(canvas, end);
    }
    return true;
}

/* Lists every pixel of `row` that differs from the one above it, as its column and new value. */
static uint32_t *list_changes(struct row above, struct row row, uint32_t *out)
{
    const uint32_t *upper = above.begin;
    const uint32_t *lower = row.begin;
    int x = 0;
    int upper_value = 0;
    int value = 0;
    while (upper < above.end || lower < row.end) {
        uint32_t upper_step = upper < above.end ? *upper : UINT32_MAX;
        uint32_t lower_step = lower < row.end ? *lower : UINT32_MAX;
        int next = step_column(MIN(upper_step, lower_step));
        int changed = value != upper_value ? next - x : 0;
        *out = step_at(x, value);
        for (int i = 1; i < changed; i++)
            out[i] = step_at(x + i, value);
        out += changed;
        x = next;

        bool moves_upper = step_column(upper_step) == next;
        bool moves_lower = step_column(lower_step) == next;
        upper_value = moves_upper ? step_value(upper_step) : upper_value;
        value = moves_lower ? step_value(lower_step) : value;
        upper += moves_upper;
        lower += moves_lower;
    }
    return out;
}

/* The changes down each column are the steps of the transposed rows: sort them by column. */
bool runs_transpose(const struct runs *image, struct runs *transposed, struct runs *scratch)
{
    struct runs *changes = scratch;
    if (!runs_reset(changes, image->width, image->height + 1))
        return false;
    for (int y = 0; y <= image->height; y++) {
        uint32_t *out = runs_begin_row(changes, (size_t)image->width);
        if (!out)
            return false;
        runs_end_row(changes, list_changes(runs_row(image, y - 1), runs_row(image, y), out));
    }

    size_t count = runs_step_count(changes);
    if (!runs_reset(transposed, image->height, image->width) || !runs_grow(transposed, count))
        return false;
    size_t *cursors = transposed->row_starts + 1;
    memset(cursors, 0, (size_t)image->width * sizeof *cursors);
    for (size_t i = 0; i < count; i++)
        cursors[step_column(changes->steps[i])]++;
    size_t start = 0;
    for (int x = 0; x < image->width; x++) {
        size_t size = cursors[x];
        cursors[x] = start;
        start += size;
    }

    /* Each cursor ends where its row ends, which is what row_starts must hold. */
    uint32_t *steps = transposed->steps;
    for (int y = 0; y <= image->height; y++) {
        struct row row = runs_row(changes, y);
        for (const uint32_t *change = row.begin; change < row.end; change++)
            steps[cursors[step_column(*change)]++] = step_at(y, step_value(*change));
    }
    transposed->rows_done = transposed->height;
    return true;
}
