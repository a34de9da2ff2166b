#include "codec/packbits.h"

#include <endian.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/array.h"
#include "base/hot.h"

enum {
    LONGEST_PACKET = 128,
    FULL_HEADER = 0x81, /* repeat 128 times */
    NO_OPERATION = 0x80,
    BLOCK_SIZE = 32
};

static inline uint64_t four_full_packets(int value)
{
    return (uint64_t)(FULL_HEADER | value << 8) * 0x0001000100010001U;
}

/* May write a block beyond what it returns. The header 1 - n also fits n = 1, as a literal. */
static inline uint8_t *put_run(uint8_t *out, int value, unsigned length)
{
    unsigned full_packets = (length - 1) / LONGEST_PACKET;
    uint64_t pattern = htole64(four_full_packets(value));
    uint8_t *last = out + 2 * full_packets;
    do {
        for (int i = 0; i < BLOCK_SIZE; i += 8)
            memcpy(out + i, &pattern, 8);
        out += BLOCK_SIZE;
    } while (out < last);
    last[0] = (uint8_t)(1 - (length - full_packets * LONGEST_PACKET));
    last[1] = (uint8_t)value;
    return last + 2;
}

static uint8_t *put_runs(uint8_t *out, struct row row, int width)
{
    uint32_t previous = 0;
    if (row.begin < row.end && step_column(*row.begin) == 0)
        previous = *row.begin++;
    for (const uint32_t *step = row.begin; step < row.end; step++) {
        int length = step_column(*step) - step_column(previous);
        out = put_run(out, step_value(previous), (unsigned)length);
        previous = *step;
    }
    if (step_column(previous) < width)
        out = put_run(out, 0, (unsigned)(width - step_column(previous)));
    return out;
}

size_t packbits_most_row_size(size_t width)
{
    return width + (width + LONGEST_PACKET - 1) / LONGEST_PACKET;
}

/* The pixels are laid at the end of the row's room, and move down as the headers go in. */
static uint8_t *put_literals(uint8_t *out, struct row row, int width)
{
    uint8_t *pixels = out + packbits_most_row_size((size_t)width) - width;
    row_to_pixels(row, width, pixels);
    for (int x = 0; x < width; x += LONGEST_PACKET) {
        int length = MIN(width - x, LONGEST_PACKET);
        *out++ = (uint8_t)(length - 1);
        memmove(out, pixels + x, (size_t)length);
        out += length;
    }
    return out;
}

HOT_LOOP void packbits_encode(const struct runs *image, struct bytes *out)
{
    size_t packets_per_row = (size_t)image->width / LONGEST_PACKET + 1;
    size_t most = 2 * (runs_step_count(image) + packets_per_row * (size_t)image->height);
    uint8_t *at = bytes_reserve(out, most + BLOCK_SIZE);
    if (!at)
        return;
    size_t literal_size = packbits_most_row_size((size_t)image->width);
    for (int y = 0; y < image->height; y++) {
        /* A run costs two bytes however short it is, so a noisy row is smaller as literals. */
        struct row row = runs_row(image, y);
        uint8_t *end = put_runs(at, row, image->width);
        at = (size_t)(end - at) <= literal_size ? end : put_literals(at, row, image->width);
    }
    out->size = (size_t)(at - out->data);
}

/* How many of the next packets, up to BLOCK_SIZE / 2, repeat the first one's value in full. */
static inline int count_full_packets(const uint8_t *at)
{
#ifdef __SSE2__
    __m128i pattern = _mm_set1_epi16((short)(FULL_HEADER | at[1] << 8));
    unsigned same = 0;
    for (int half = 0; half < BLOCK_SIZE; half += 16) {
        __m128i block = _mm_loadu_si128((const void *)(at + half));
        same |= (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi16(block, pattern)) << half;
    }
    return __builtin_ctzll(~(uint64_t)same) / 2;
#else
    int count = 0;
    while (count < BLOCK_SIZE / 2 && at[2 * count] == FULL_HEADER && at[2 * count + 1] == at[1])
        count++;
    return count;
#endif
}

/* Returns where the row's data ends, or NULL if it does not fill the row exactly. */
static const uint8_t *decode_row(const uint8_t *at, const uint8_t *end, int width, uint32_t **steps)
{
    uint32_t *out = *steps;
    int x = 0;
    int value = 0;
    while (x < width) {
        if (end - at < 2)
            return NULL;
        int header = *at++;
        if ((uint8_t)(header - 1) < NO_OPERATION) {
            if (header == NO_OPERATION)
                continue;
            /* A literal of several bytes. Its last is handled below. */
            if (header >= end - at || header >= width - x)
                return NULL;
            for (; header > 0; header--) {
                *out = step_at(x++, *at);
                out += *at != value;
                value = *at++;
            }
        }
        int next = *at++;
        *out = step_at(x, next);
        out += next != value;
        value = next;
        x += (uint8_t)-header + 1;
        if (header == FULL_HEADER && end - at >= BLOCK_SIZE) {
            int count = count_full_packets(at - 2) - 1;
            count = MIN(count, (width - x) / LONGEST_PACKET);
            count = MAX(count, 0);
            at += 2 * count;
            x += count * LONGEST_PACKET;
        }
    }
    *out = step_at(width, 0);
    *steps = out + (value != 0);
    return x == width ? at : NULL;
}

HOT_LOOP enum packbits_result packbits_decode(const uint8_t *data, size_t size, int rows,
                                              struct runs *image)
{
    const uint8_t *end = data + size;
    for (int y = 0; y < rows; y++) {
        uint32_t *out = runs_begin_row(image, (size_t)image->width + 1);
        if (!out)
            return PACKBITS_NO_MEMORY;
        data = decode_row(data, end, image->width, &out);
        if (!data)
            return PACKBITS_DAMAGED;
        runs_end_row(image, out);
    }
    return PACKBITS_DECODED;
}
