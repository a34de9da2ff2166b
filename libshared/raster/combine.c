#include "raster/combine.h"

#include <stdlib.h>

#include "base/array.h"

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

uint32_t *row_combine(struct row a, struct row b, enum combination how, uint32_t *out)
{
    int a_value = 0;
    int b_value = 0;
    int written = 0;
    while (a.begin < a.end || b.begin < b.end) {
        uint32_t a_step = a.begin < a.end ? *a.begin : UINT32_MAX;
        uint32_t b_step = b.begin < b.end ? *b.begin : UINT32_MAX;
        int x = step_column(MIN(a_step, b_step));
        if (step_column(a_step) == x)
            a_value = step_value(*a.begin++);
        if (step_column(b_step) == x)
            b_value = step_value(*b.begin++);
        int value = combine_values(a_value, b_value, how);
        *out = step_at(x, value);
        out += value != written;
        written = value;
    }
    return out;
}

bool runs_combine(const struct runs *a, const struct runs *b, enum combination how,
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
