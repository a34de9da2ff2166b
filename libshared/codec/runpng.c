/* A run is a literal and matches at distance 1, in a single block of RFC 1951 with a set code. */
#include "codec/runpng.h"

#include <endian.h>
#include <libdeflate.h>
#include <math.h>
#include <string.h>

#include "base/hot.h"

enum {
    END_OF_BLOCK = 256,
    FIRST_LENGTH = 257,
    LONGEST_LENGTH = 285,
    LONGEST_CODE = 10,
    ADLER_MODULUS = 65521,
    MOST_BYTES_PER_RUN = 6,
    FULL_MATCH_BITS = 2,   /* both zero: the length's code and the distance's */
    MOST_SHORT_MATCHES = 6 /* that fit in one write beside a run's other bits */
};

struct bit_writer {
    uint8_t *at;
    uint64_t pending;
    uint64_t count;
};

/* These fill the code space exactly, as decoders demand. */
static uint32_t code_length(int symbol)
{
    if (symbol == LONGEST_LENGTH)
        return 1;
    if (symbol == 0 || symbol == SOLID)
        return 4;
    if (symbol < END_OF_BLOCK)
        return LONGEST_CODE;
    if (symbol == END_OF_BLOCK)
        return 9;
    return symbol >= LONGEST_LENGTH - 4 ? 7 : 8;
}

static uint32_t reversed(uint32_t bits, uint32_t count)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < count; i++)
        result = result << 1 | (bits >> i & 1);
    return result;
}

static struct bit_string joined(struct bit_string first, struct bit_string second)
{
    return (struct bit_string){ first.bits | second.bits << first.count,
                                first.count + second.count };
}

void runpng_prepare(struct runpng_code *code)
{
    *code = (struct runpng_code){ 0 };
    uint32_t next = 0;
    for (uint32_t length = 1; length <= LONGEST_CODE; length++, next <<= 1) {
        for (int symbol = 0; symbol < DEFLATE_SYMBOLS; symbol++) {
            if (code_length(symbol) == length)
                code->symbols[symbol] = (struct bit_string){ reversed(next++, length), length };
        }
    }
    for (int value = 0; value < 256; value++) {
        code->literals[0][value] = code->symbols[value];
        for (int copies = 1; copies < 3; copies++)
            code->literals[copies][value] =
                joined(code->literals[copies - 1][value], code->symbols[value]);
    }
    code->extra_literals[1] = 1;
    code->extra_literals[2] = 2;
    uint32_t length = 3;
    for (int symbol = FIRST_LENGTH; symbol < LONGEST_LENGTH; symbol++) {
        uint32_t extra_bits =
            symbol < FIRST_LENGTH + 8 ? 0 : (uint32_t)(symbol - FIRST_LENGTH) / 4 - 1;
        for (uint32_t extra = 0; extra >> extra_bits == 0 && length < DEFLATE_LONGEST_MATCH;
             extra++) {
            /* One bit more, a zero, is the code for distance 1. */
            code->repeats[length++] =
                joined(code->symbols[symbol], (struct bit_string){ extra, extra_bits + 1 });
        }
    }
}

/* Up to 56 bits. It may touch eight bytes. */
static inline void put_bits(struct bit_writer *writer, uint64_t bits, uint64_t count)
{
    writer->pending |= bits << writer->count;
    writer->count += count;
    uint64_t ordered = htole64(writer->pending);
    memcpy(writer->at, &ordered, sizeof ordered);
    writer->at += writer->count / 8;
    writer->pending >>= writer->count & ~(uint64_t)7;
    writer->count %= 8;
}

static void put_block_header(struct bit_writer *writer, const struct runpng_code *code)
{
    put_bits(writer, 1 | 2 << 1, 3); /* the last block, with its own code */
    put_bits(writer, DEFLATE_SYMBOLS - 257, 5);
    put_bits(writer, 2 - 1, 5); /* two distances, since some decoders dislike a lone one */
    put_bits(writer, 19 - 4, 4);

    /* Code lengths are spelt in four bits each. The three symbols for repeats are not used. */
    for (int i = 0; i < 19; i++)
        put_bits(writer, i < 3 ? 0 : 4, 3);
    for (int symbol = 0; symbol < DEFLATE_SYMBOLS + 2; symbol++)
        put_bits(writer, reversed(symbol < DEFLATE_SYMBOLS ? code->symbols[symbol].count : 1, 4),
                 4);
}

static inline void put_run(struct bit_writer *writer, const struct runpng_code *code, int value,
                           uint32_t length)
{
    uint32_t full_matches = (length - 1) / DEFLATE_LONGEST_MATCH;
    uint32_t rest = (length - 1) % DEFLATE_LONGEST_MATCH;
    struct bit_string literal = code->literals[code->extra_literals[rest]][value];
    struct bit_string repeat = code->repeats[rest];
    uint64_t bits = literal.bits | (uint64_t)repeat.bits << literal.count;
    if (full_matches <= MOST_SHORT_MATCHES) {
        put_bits(writer, bits, literal.count + repeat.count + FULL_MATCH_BITS * full_matches);
        return;
    }
    put_bits(writer, bits, literal.count + repeat.count);
    put_bits(writer, 0, 8 + FULL_MATCH_BITS * (full_matches % 4));
    size_t zero_bytes = full_matches / 4 - 1;
    memset(writer->at, 0, zero_bytes);
    writer->at += zero_bytes;
}

/* Each row starts with a zero for "no filter", so the dark runs of neighbouring rows are one. */
HOT_LOOP static uint32_t put_rows(struct bit_writer *destination, const struct runpng_code *code,
                                  const struct runs *image)
{
    struct bit_writer writer = *destination;
    uint64_t stride = (uint64_t)image->width + 1;
    uint64_t size = stride * (uint64_t)image->height;
    uint64_t position = 0;
    int value = 0;

    /* In Adler-32, a byte counts once in the first sum, and in the second once for each left. */
    uint64_t first_sum = 1;
    uint64_t second_sum = size;
    for (int y = 0; y < image->height; y++) {
        struct row row = runs_row(image, y);
        if (row.begin == row.end)
            continue;
        uint64_t row_start = stride * (uint64_t)y + 1;
        int64_t row_sum = 0;
        int64_t twice_moment = 0;
        for (const uint32_t *step = row.begin; step < row.end; step++) {
            int64_t column = step_column(*step);
            put_run(&writer, code, value, (uint32_t)(row_start + (uint64_t)column - position));
            position = row_start + (uint64_t)column;
            int64_t term = (value - step_value(*step)) * column;
            row_sum += term;
            twice_moment += term * (column - 1);
            value = step_value(*step);
        }
        first_sum += (uint64_t)row_sum;
        second_sum += (uint64_t)row_sum * (size - row_start) - (uint64_t)twice_moment / 2;
        second_sum %= ADLER_MODULUS;
    }
    if (position < size)
        put_run(&writer, code, 0, (uint32_t)(size - position));
    *destination = writer;
    return (uint32_t)(second_sum % ADLER_MODULUS << 16 | first_sum % ADLER_MODULUS);
}

static size_t begin_chunk(struct bytes *out, const char *type)
{
    bytes_append_zeros(out, 4);
    bytes_append_text(out, type);
    return out->size;
}

static void end_chunk(struct bytes *out, size_t start)
{
    if (out->failed)
        return;
    size_t size = out->size - start;
    uint32_t ordered = htobe32((uint32_t)size);
    memcpy(out->data + start - 8, &ordered, 4);
    bytes_append_big_endian(out, libdeflate_crc32(0, out->data + start - 4, size + 4), 4);
}

static void append_pixels(const struct runpng_code *code, const struct runs *image,
                          struct bytes *out)
{
    size_t size = ((size_t)image->width + 1) * (size_t)image->height;
    size_t most =
        MOST_BYTES_PER_RUN * runs_step_count(image) + size / DEFLATE_LONGEST_MATCH / 4 + 256;
    bytes_append_big_endian(out, 0x7801, 2); /* zlib's header */
    struct bit_writer writer = { .at = bytes_reserve(out, most) };
    if (!writer.at)
        return;
    put_block_header(&writer, code);
    uint32_t adler = put_rows(&writer, code, image);
    put_bits(&writer, code->symbols[END_OF_BLOCK].bits, code->symbols[END_OF_BLOCK].count + 7);
    out->size = (size_t)(writer.at - out->data);
    bytes_append_big_endian(out, adler, 4);
}

void runpng_encode(const struct runpng_code *code, const struct runs *image, double dx, double dy,
                   struct bytes *out)
{
    bytes_append_text(out, "\x89PNG\r\n\x1a\n");
    size_t start = begin_chunk(out, "IHDR");
    bytes_append_big_endian(out, (uint64_t)image->width, 4);
    bytes_append_big_endian(out, (uint64_t)image->height, 4);
    bytes_append(out, "\x08\0\0\0\0", 5); /* 8 bits, grey, not interlaced */
    end_chunk(out, start);

    start = begin_chunk(out, "pHYs");
    bytes_append_big_endian(out, (uint64_t)llround(1000 / dx), 4);
    bytes_append_big_endian(out, (uint64_t)llround(1000 / dy), 4);
    bytes_append_big_endian(out, 1, 1); /* pixels per metre */
    end_chunk(out, start);

    start = begin_chunk(out, "IDAT");
    append_pixels(code, image, out);
    end_chunk(out, start);
    end_chunk(out, begin_chunk(out, "IEND"));
}
