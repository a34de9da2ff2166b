/*
 * An 8-bit image stored by its changes, so that cost follows the outline and not the area.
 *
 * A row is a list of steps. A step says "from this column on, the value is this". Rows start at
 * value 0, every step changes the value, columns rise strictly, and the last step returns to 0,
 * at the latest at column `width`. In a mask the values are 0 and SOLID, so its steps pair up
 * into spans.
 */
#ifndef LITHOPIPE_RASTER_RUNS_H
#define LITHOPIPE_RASTER_RUNS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SOLID = 255
};

static inline uint32_t step_at(int column, int value)
{
    return (uint32_t)column << 8 | (uint32_t)value;
}

static inline int step_column(uint32_t step)
{
    return (int)(step >> 8);
}

static inline int step_value(uint32_t step)
{
    return (int)(step & 0xff);
}

struct row {
    const uint32_t *begin;
    const uint32_t *end;
};

/* Zero-initialise it. It keeps its memory from one runs_reset to the next. */
struct runs {
    int width;
    int height;
    int rows_done;
    size_t *row_starts; /* rows_done + 1 indices into steps */
    uint32_t *steps;
    size_t row_capacity;
    size_t step_capacity;
};

/* Columns from left up to right, and rows from top up to bottom, the second of each left out. */
struct extent {
    int left;
    int top;
    int right;
    int bottom;
};

/* Here and below, false or NULL means that memory ran out. Add `height` rows after a reset. */
bool runs_reset(struct runs *runs, int width, int height);
bool runs_grow(struct runs *runs, size_t extra_steps);

/* Where to write the next row's steps, with room for most_steps and one more. */
static inline uint32_t *runs_begin_row(struct runs *runs, size_t most_steps)
{
    size_t used = runs->row_starts[runs->rows_done];
    if (used + most_steps >= runs->step_capacity && !runs_grow(runs, most_steps + 1))
        return NULL;
    return runs->steps + used;
}

static inline void runs_end_row(struct runs *runs, const uint32_t *end)
{
    runs->row_starts[++runs->rows_done] = (size_t)(end - runs->steps);
}

void runs_add_empty_rows(struct runs *runs, int count);
bool runs_add_row(struct runs *runs, struct row row);
bool runs_add_pixels(struct runs *runs, const uint8_t *pixels);

/* Rows beyond the image are empty. */
static inline struct row runs_row(const struct runs *runs, int y)
{
    if (y < 0 || y >= runs->height)
        return (struct row){ runs->steps, runs->steps };
    return (struct row){ runs->steps + runs->row_starts[y], runs->steps + runs->row_starts[y + 1] };
}

static inline size_t row_size(struct row row)
{
    return (size_t)(row.end - row.begin);
}

static inline size_t runs_step_count(const struct runs *runs)
{
    return runs->row_starts[runs->rows_done];
}

void row_to_pixels(struct row row, int width, uint8_t *pixels);

/* The sum of all pixels: SOLID times the area covered. */
uint64_t runs_sum(const struct runs *runs);

/* The least rectangle around what is not 0. False if there is nothing. */
bool runs_extent(const struct runs *runs, struct extent *extent);

bool rows_equal(struct row a, struct row b);
bool runs_equal(const struct runs *a, const struct runs *b);
bool runs_copy(const struct runs *runs, struct runs *copy);
void runs_swap(struct runs *a, struct runs *b);
void runs_free(struct runs *runs);

#endif
