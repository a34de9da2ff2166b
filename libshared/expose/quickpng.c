#include "expose/quickpng.h"

#include <endian.h>
#include <libdeflate.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIGNATURE_SIZE = 8,
    CHUNK_FRAME = 12, /* its length, type and checksum */
    HEADER_SIZE = 13
};

static uint32_t number_at(const uint8_t *at)
{
    uint32_t number;
    memcpy(&number, at, sizeof number);
    return be32toh(number);
}

static bool is_plain_header(const uint8_t *type, size_t size, const struct runs *image)
{
    static const uint8_t grey[] = { 8, PNG_COLOR_TYPE_GRAY, 0, 0, PNG_INTERLACE_NONE };
    return size == HEADER_SIZE && memcmp(type, "IHDR", 4) == 0
           && number_at(type + 4) == (uint32_t)image->width
           && number_at(type + 8) == (uint32_t)image->height
           && memcmp(type + 12, grey, sizeof grey) == 0;
}

static bool gather_data(const struct bytes *coded, const struct runs *image, struct bytes *data)
{
    if (coded->size < SIGNATURE_SIZE || png_sig_cmp(coded->data, 0, SIGNATURE_SIZE) != 0)
        return false;
    for (size_t at = SIGNATURE_SIZE; coded->size - at >= CHUNK_FRAME;) {
        const uint8_t *type = coded->data + at + 4;
        size_t size = number_at(coded->data + at);
        if (size > coded->size - at - CHUNK_FRAME
            || libdeflate_crc32(0, type, 4 + size) != number_at(type + 4 + size))
            return false;
        if (at == SIGNATURE_SIZE) {
            if (!is_plain_header(type, size, image))
                return false;
        } else if (memcmp(type, "IDAT", 4) == 0) {
            bytes_append(data, type + 4, size);
        } else if (memcmp(type, "pHYs", 4) != 0) {
            return memcmp(type, "IEND", 4) == 0 && data->size > 0 && !data->failed;
        }
        at += CHUNK_FRAME + size;
    }
    return false;
}

/* Each row begins with its filter. */
static bool add_rows(const uint8_t *rows, struct runs *image)
{
    size_t stride = (size_t)image->width + 1;
    for (int y = 0; y < image->height; y++, rows += stride) {
        if (rows[0] != PNG_FILTER_VALUE_NONE || !runs_add_pixels(image, rows + 1)) {
            image->rows_done = 0;
            return false;
        }
    }
    return true;
}

bool quickpng_decode(const struct bytes *coded, struct runs *image)
{
    struct bytes data = { 0 };
    size_t size = ((size_t)image->width + 1) * (size_t)image->height;
    uint8_t *rows = gather_data(coded, image, &data) ? malloc(size) : NULL;
    struct libdeflate_decompressor *inflater = rows ? libdeflate_alloc_decompressor() : NULL;
    bool ok = inflater
              && libdeflate_zlib_decompress(inflater, data.data, data.size, rows, size, NULL)
                     == LIBDEFLATE_SUCCESS
              && add_rows(rows, image);
    libdeflate_free_decompressor(inflater);
    free(rows);
    bytes_free(&data);
    return ok;
}
