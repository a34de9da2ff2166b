#include "raster/combine.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/hot.h"

static inline int combine_values(int a, int b, enum combination how)
{
    switch (how) {
    case COMBINE_AND:
        return MIN(a, b);
    case COMBINE_OR:
        return MAX(a, b);
    case COMBINE_SUB:
        return MIN(a, SOLID - b);
    default:
        return abs(a - b);
    }
}

static inline uint32_t *merge_rows(struct row a, struct row b, enum combination how, uint32_t *out)
{
    int a_value = 0;
    int b_value = 0;
    int written = 0;
    while (a.begin < a.end && b.begin < b.end) {
        int x = step_column(MIN(*a.begin, *b.begin));
        if (step_column(*a.begin) == x)
            a_value = step_value(*a.begin++);
        if (step_column(*b.begin) == x)
            b_value = step_value(*b.begin++);
        int value = combine_values(a_value, b_value, how);
        *out = step_at(x, value);
        out += value != written;
        written = value;
    }

    /* One row has ended at 0, so the rest of the other is kept whole or not at all. */
    while (how != COMBINE_AND && a.begin < a.end)
        *out++ = *a.begin++;
    while (how != COMBINE_AND && how != COMBINE_SUB && b.begin < b.end)
        *out++ = *b.begin++;
    return out;
}

/* Each way gets a loop of its own. */
uint32_t *row_combine(struct row a, struct row b, enum combination how, uint32_t *out)
{
    switch (how) {
    case COMBINE_AND:
        return merge_rows(a, b, COMBINE_AND, out);
    case COMBINE_OR:
        return merge_rows(a, b, COMBINE_OR, out);
    case COMBINE_SUB:
        return merge_rows(a, b, COMBINE_SUB, out);
    default:
        return merge_rows(a, b, COMBINE_XOR, out);
    }
}

HOT_LOOP bool runs_combine(const struct runs *a, const struct runs *b, enum combination how,
                           struct runs *result)
{
    if (!runs_reset(result, a->width, a->height))
        return false;
    for (int y = 0; y < a->height; y++) {
        struct row a_row = runs_row(a, y);
        struct row b_row = runs_row(b, y);
        uint32_t *out = runs_begin_row(result, row_size(a_row) + row_size(b_row));
        if (!out)
            return false;
        runs_end_row(result, row_combine(a_row, b_row, how, out));
    }
    return true;
}

bool runs_threshold(const struct runs *image, int level, int value, struct runs *result)
{
    if (!runs_reset(result, image->width, image->height))
        return false;
    for (int y = 0; y < image->height; y++) {
        struct row row = runs_row(image, y);
        uint32_t *out = runs_begin_row(result, row_size(row));
        if (!out)
            return false;
        int written = 0;
        for (const uint32_t *step = row.begin; step < row.end; step++) {
            int next = step_value(*step) > level ? value : 0;
            *out = step_at(step_column(*step), next);
            out += next != written;
            written = next;
        }
        runs_end_row(result, out);
    }
    return true;
}
