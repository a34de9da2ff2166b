#include "raster/runs.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

bool runs_reset(struct runs *runs, int width, int height)
{
    runs->width = width;
    runs->height = height;
    runs->rows_done = 0;
    if (!ARRAY_RESERVE(runs->row_starts, runs->row_capacity, (size_t)height + 1))
        return false;
    runs->row_starts[0] = 0;
    return runs_grow(runs, 1);
}

bool runs_grow(struct runs *runs, size_t extra_steps)
{
    return ARRAY_RESERVE(runs->steps, runs->step_capacity, runs_step_count(runs) + extra_steps);
}

void runs_add_empty_rows(struct runs *runs, int count)
{
    size_t used = runs_step_count(runs);
    size_t *starts = runs->row_starts + runs->rows_done + 1;
    for (int i = 0; i < count; i++)
        starts[i] = used;
    runs->rows_done += count;
}

bool runs_add_row(struct runs *runs, struct row row)
{
    uint32_t *out = runs_begin_row(runs, row_size(row));
    if (!out)
        return false;
    memcpy(out, row.begin, row_size(row) * sizeof *out);
    runs_end_row(runs, out + row_size(row));
    return true;
}

/* Most of a panel's row is long runs, which pass 32 pixels at a time. */
static inline int skip_blocks(const uint8_t *pixels, int x, int width, uint64_t unchanged)
{
    for (uint64_t words[4]; x + (int)sizeof words <= width; x += (int)sizeof words) {
        memcpy(words, pixels + x, sizeof words);
        if ((words[0] ^ unchanged) | (words[1] ^ unchanged) | (words[2] ^ unchanged)
            | (words[3] ^ unchanged))
            break;
    }
    return x;
}

bool runs_add_pixels(struct runs *runs, const uint8_t *pixels)
{
    int width = runs->width;
    uint32_t *out = runs_begin_row(runs, (size_t)width + 1);
    if (!out)
        return false;
    int value = 0;
    for (int x = 0; x < width;) {
        uint64_t unchanged = (uint64_t)value * 0x0101010101010101U;
        x = skip_blocks(pixels, x, width, unchanged);
        if (x + 8 <= width && memcmp(pixels + x, &unchanged, 8) == 0) {
            x += 8;
            continue;
        }
        for (int end = MIN(x + 8, width); x < end; x++) {
            *out = step_at(x, pixels[x]);
            out += pixels[x] != value;
            value = pixels[x];
        }
    }
    *out = step_at(width, 0);
    runs_end_row(runs, out + (value != 0));
    return true;
}

void row_to_pixels(struct row row, int width, uint8_t *pixels)
{
    int x = 0;
    int value = 0;
    for (const uint32_t *step = row.begin; step < row.end; step++) {
        memset(pixels + x, value, (size_t)(step_column(*step) - x));
        x = step_column(*step);
        value = step_value(*step);
    }
    memset(pixels + x, 0, (size_t)(width - x));
}

uint64_t runs_sum(const struct runs *runs)
{
    /* A row's last step has value 0, so the gap from it to the next row's first adds nothing. */
    const uint32_t *steps = runs->steps;
    size_t count = runs_step_count(runs);
    uint64_t sum = 0;
    for (size_t i = 1; i < count; i++)
        sum += (uint32_t)(step_value(steps[i - 1])
                          * (step_column(steps[i]) - step_column(steps[i - 1])));
    return sum;
}

bool runs_extent(const struct runs *runs, struct extent *extent)
{
    struct extent found = { runs->width, runs->height, 0, 0 };
    for (int y = 0; y < runs->height; y++) {
        struct row row = runs_row(runs, y);
        if (row.begin == row.end)
            continue;
        found.left = MIN(found.left, step_column(row.begin[0]));
        found.right = MAX(found.right, step_column(row.end[-1]));
        found.top = MIN(found.top, y);
        found.bottom = y + 1;
    }
    *extent = found;
    return found.bottom > 0;
}

bool rows_equal(struct row a, struct row b)
{
    size_t size = row_size(a);
    return size == row_size(b) && (size == 0 || !memcmp(a.begin, b.begin, size * sizeof *a.begin));
}

bool runs_equal(const struct runs *a, const struct runs *b)
{
    return a->width == b->width && a->height == b->height
           && memcmp(a->row_starts, b->row_starts, ((size_t)a->height + 1) * sizeof(size_t)) == 0
           && memcmp(a->steps, b->steps, runs_step_count(a) * sizeof *a->steps) == 0;
}

bool runs_copy(const struct runs *runs, struct runs *copy)
{
    if (!runs_reset(copy, runs->width, runs->height) || !runs_grow(copy, runs_step_count(runs)))
        return false;
    copy->rows_done = runs->rows_done;
    memcpy(copy->row_starts, runs->row_starts, ((size_t)runs->rows_done + 1) * sizeof(size_t));
    memcpy(copy->steps, runs->steps, runs_step_count(runs) * sizeof *runs->steps);
    return true;
}

void runs_swap(struct runs *a, struct runs *b)
{
    struct runs kept = *a;
    *a = *b;
    *b = kept;
}

void runs_free(struct runs *runs)
{
    free(runs->row_starts);
    free(runs->steps);
    *runs = (struct runs){ 0 };
}
