#include "raster/arrange.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/hot.h"

enum {
    CHANGES_AT_ONCE = 4
};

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
static uint32_t *mirror_and_clip(struct row row, int shift, int width, uint32_t *out)
{
    const uint32_t *step = row.end;
    int edge = width - shift;
    while (step > row.begin && step_column(step[-1]) >= edge)
        step--;
    if (step == row.begin)
        return out;
    int value = step_value(*--step);
    *out = step_at(0, value);
    out += value != 0;
    for (; step > row.begin && step_column(*step) + shift > 0; step--)
        *out++ = step_at(edge - step_column(*step), step_value(step[-1]));
    *out = step_at(MIN(edge - step_column(*step), width), 0);
    return out + (step_value(*step) != 0);
}

HOT_LOOP bool runs_arrange(const struct runs *image, const struct arrangement *arrangement,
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
        if (row.begin < row.end && arrangement->mirrors_columns)
            out = mirror_and_clip(row, arrangement->left, arrangement->width, out);
        else if (row.begin < row.end)
            out = shift_and_clip(row, arrangement->left, arrangement->width, out);
        runs_end_row(canvas, out);
    }
    return true;
}

/* Writes `count` steps of one value at consecutive columns, and may touch a few more. */
static inline uint32_t *put_changes(uint32_t *out, uint32_t first, uint32_t count)
{
    typedef uint32_t four_steps __attribute__((vector_size(16)));
    four_steps steps = first + (four_steps){ 0 << 8, 1 << 8, 2 << 8, 3 << 8 };
    uint32_t *end = out + count;
    do {
        memcpy(out, &steps, sizeof steps);
        steps += CHANGES_AT_ONCE << 8;
        out += CHANGES_AT_ONCE;
    } while (out < end);
    return end;
}

/*
 * Lists every pixel of `row` that differs from the one above it, as its column and new value. Which
 * row has the next step cannot be predicted, so this is written in arithmetic, not in branches.
 */
static uint32_t *list_changes(struct row above, struct row row, uint32_t *out)
{
    const uint32_t *upper = above.begin;
    const uint32_t *lower = row.begin;
    uint32_t here = 0; /* the column so far, and the value that `row` has there */
    uint32_t upper_value = 0;
    while (upper < above.end && lower < row.end) {
        uint32_t upper_column = *upper & ~0xffU;
        uint32_t lower_column = *lower & ~0xffU;
        uint32_t moves_upper = upper_column <= lower_column;
        uint32_t moves_lower = lower_column <= upper_column;
        uint32_t next = MIN(upper_column, lower_column);
        uint32_t differs = (here & 0xff) != upper_value;
        out = put_changes(out, here, (next - (here & ~0xffU)) >> 8 & -differs);
        upper_value ^= (upper_value ^ *upper) & 0xff & -moves_upper;
        here = next | ((here ^ ((here ^ *lower) & -moves_lower)) & 0xff);
        upper += moves_upper;
        lower += moves_lower;
    }

    /* One row has ended, so it is 0 from here on. */
    for (; upper < above.end; upper++) {
        out = put_changes(out, here, upper_value ? (*upper >> 8) - (here >> 8) : 0);
        upper_value = *upper & 0xff;
        here = *upper & ~0xffU;
    }
    for (; lower < row.end; lower++) {
        out = put_changes(out, here, here & 0xff ? (*lower >> 8) - (here >> 8) : 0);
        here = *lower;
    }
    return out;
}

/* Row k of the changes has those at the canvas's column k. */
static bool list_all_changes(const struct runs *image, const struct arrangement *arrangement,
                             struct runs *changes)
{
    if (!runs_reset(changes, image->width, arrangement->width + 1))
        return false;
    struct row before = runs_row(image, -1);
    for (int x = 0; x <= arrangement->width; x++) {
        int unmirrored = arrangement->mirrors_columns ? arrangement->width - 1 - x : x;
        struct row row =
            runs_row(image, x < arrangement->width ? unmirrored - arrangement->left : -1);
        uint32_t *out = runs_begin_row(changes, (size_t)image->width + CHANGES_AT_ONCE);
        if (!out)
            return false;
        runs_end_row(changes, list_changes(before, row, out));
        before = row;
    }
    return true;
}

/*
 * Turns the count of changes in each of the image's columns into the place where its row of the
 * canvas starts. Columns that fall outside the canvas go after the last row.
 */
static void place_columns(const struct arrangement *arrangement, int column_count, size_t *cursors,
                          struct runs *canvas)
{
    size_t start = 0;
    for (int y = 0; y < arrangement->height; y++) {
        int column =
            (arrangement->mirrors_rows ? arrangement->height - 1 - y : y) - arrangement->top;
        if (column >= 0 && column < column_count) {
            size_t count = cursors[column];
            cursors[column] = start;
            start += count;
        }
        runs_end_row(canvas, canvas->steps + start);
    }
    for (int column = 0; column < column_count; column++) {
        if (column + arrangement->top < 0 || column + arrangement->top >= arrangement->height)
            cursors[column] = start;
    }
}

/* The changes down each column are the steps of the transposed rows: sort them by column. */
HOT_LOOP bool runs_arrange_transposed(const struct runs *image,
                                      const struct arrangement *arrangement, struct runs *canvas,
                                      struct runs *scratch)
{
    struct runs *changes = scratch;
    size_t *cursors = array_new((size_t)image->width, sizeof *cursors);
    bool ok = cursors && list_all_changes(image, arrangement, changes)
              && runs_reset(canvas, arrangement->width, arrangement->height)
              && runs_grow(canvas, runs_step_count(changes));
    if (ok) {
        size_t count = runs_step_count(changes);
        for (size_t i = 0; i < count; i++)
            cursors[step_column(changes->steps[i])]++;
        place_columns(arrangement, image->width, cursors, canvas);
        uint32_t *steps = canvas->steps;
        for (int x = 0; x < changes->height; x++) {
            struct row row = runs_row(changes, x);
            for (const uint32_t *change = row.begin; change < row.end; change++)
                steps[cursors[step_column(*change)]++] = step_at(x, step_value(*change));
        }
    }
    free(cursors);
    return ok;
}
