#include "codec/goorle.h"

#include <endian.h>
#include <string.h>

#include "base/hot.h"

enum {
    START_BYTE = 0x55,
    TYPE_GREY = 0x40, /* the type for differences is known to stall some printers, and not used */
    TYPE_WHITE = 0xc0,
    LONGEST_RUN = (1 << 28) - 1,
    MOST_BYTES_PER_RUN = 5
};

/* It may touch six bytes. */
static inline uint8_t *put_short_run(uint8_t *at, int value, uint32_t length)
{
    uint32_t sixteens = length >> 4;
    int size = (sixteens > 0) + (sixteens > 0xff) + (sixteens > 0xffff);
    int is_grey = (uint8_t)(value - 1) < SOLID - 1;
    int type = is_grey ? TYPE_GREY : value & TYPE_WHITE;
    at[0] = (uint8_t)((uint32_t)(type | size << 4) | (length & 15));
    at[1] = (uint8_t)value;
    at += 1 + is_grey;
    uint32_t ordered = htobe32(sixteens << 8 << (24 - 8 * size));
    memcpy(at, &ordered, sizeof ordered);
    return at + size;
}

static inline uint8_t *put_run(uint8_t *at, int value, uint64_t length)
{
    for (; length > LONGEST_RUN; length -= LONGEST_RUN)
        at = put_short_run(at, value, LONGEST_RUN);
    return length > 0 ? put_short_run(at, value, (uint32_t)length) : at;
}

static uint8_t *put_rows(const struct runs *image, uint8_t *at)
{
    uint64_t width = (uint64_t)image->width;
    uint64_t position = 0;
    int value = 0;
    for (int y = 0; y < image->height; y++) {
        struct row row = runs_row(image, y);
        if (row.begin == row.end)
            continue;

        /* A run goes on across the end of a row, so leave out the two steps that would break it. */
        struct row below = runs_row(image, y + 1);
        if (value != 0)
            row.begin++;
        if (step_column(row.end[-1]) == image->width && below.begin < below.end
            && *below.begin == step_at(0, step_value(row.end[-2])))
            row.end--;
        for (const uint32_t *step = row.begin; step < row.end; step++) {
            uint64_t next = width * (uint64_t)y + (uint64_t)step_column(*step);
            at = put_run(at, value, next - position);
            position = next;
            value = step_value(*step);
        }
    }
    return put_run(at, 0, width * (uint64_t)image->height - position);
}

HOT_LOOP void goorle_encode(const struct runs *image, struct bytes *out)
{
    size_t most_runs =
        runs_step_count(image) + (size_t)image->width * image->height / LONGEST_RUN + 3;
    uint8_t *start = bytes_reserve(out, MOST_BYTES_PER_RUN * most_runs);
    if (!start)
        return;
    *start = START_BYTE;
    uint8_t *end = put_rows(image, start + 1);
    uint8_t sum = 0;
    for (const uint8_t *at = start + 1; at < end; at++)
        sum = (uint8_t)(sum + *at);
    *end++ = (uint8_t)~sum;
    out->size += (size_t)(end - start);
}
