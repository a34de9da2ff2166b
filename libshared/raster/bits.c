#include "raster/bits.h"

#include "base/array.h"

static uint32_t *pack_row(struct row row, int octet_count, uint32_t *out)
{
    int written = 0; /* the value of the last step written */
    for (const uint32_t *step = row.begin; step < row.end;) {
        /* Each step within an octet inverts the bits from its own on. */
        int index = step_column(*step) / 8;
        int octet = step_value(*step) ^ SOLID;
        for (; step < row.end && step_column(*step) / 8 == index; step++)
            octet ^= 0xff >> (step_column(*step) % 8);
        *out = step_at(index, octet);
        out += octet != written;
        written = octet;

        int after = step_value(step[-1]);
        bool is_next_mixed = step < row.end && step_column(*step) / 8 == index + 1;
        if (!is_next_mixed && after != written) {
            *out++ = step_at(MIN(index + 1, octet_count), after);
            written = after;
        }
    }
    return out;
}

bool bits_pack(const struct runs *mask, struct runs *octets)
{
    if (!runs_reset(octets, (mask->width + 7) / 8, mask->height))
        return false;
    for (int y = 0; y < mask->height; y++) {
        struct row row = runs_row(mask, y);
        uint32_t *out = runs_begin_row(octets, 2 * row_size(row));
        if (!out)
            return false;
        runs_end_row(octets, pack_row(row, octets->width, out));
    }
    return true;
}

static uint32_t *unpack_row(struct row row, int width, uint32_t *out)
{
    unsigned is_solid = 0;
    for (const uint32_t *step = row.begin; step < row.end; step++) {
        unsigned octet = (unsigned)step_value(*step);
        int first = step_column(*step);
        bool is_uniform = octet == 0 || octet == 0xff;
        int end = is_uniform ? first + 1 : step_column(step[1]);
        for (int index = first; index < end; index++) {
            unsigned changes = octet ^ (octet >> 1 | is_solid << 7);
            while (changes) {
                int bit = __builtin_clz(changes) - 24;
                if (8 * index + bit >= width)
                    break;
                changes ^= 0x80U >> bit;
                is_solid ^= 1;
                *out++ = step_at(8 * index + bit, is_solid ? SOLID : 0);
            }
        }
    }
    *out = step_at(width, 0);
    return out + is_solid;
}

bool bits_unpack(const struct runs *octets, int width, struct runs *mask)
{
    if (!runs_reset(mask, width, octets->height))
        return false;
    for (int y = 0; y < octets->height; y++) {
        uint32_t *out = runs_begin_row(mask, (size_t)width + 1);
        if (!out)
            return false;
        runs_end_row(mask, unpack_row(runs_row(octets, y), width, out));
    }
    return true;
}
