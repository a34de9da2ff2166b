/* TIFF's PackBits, straight from and to runs of bytes. */
#ifndef LITHOPIPE_CODEC_PACKBITS_H
#define LITHOPIPE_CODEC_PACKBITS_H

#include "base/bytes.h"
#include "raster/runs.h"

/* The most that packbits_encode makes of one row. */
size_t packbits_most_row_size(size_t width);

/* Appends the image. */
void packbits_encode(const struct runs *image, struct bytes *out);

enum packbits_result {
    PACKBITS_DECODED,
    PACKBITS_DAMAGED,
    PACKBITS_NO_MEMORY
};

/* Adds `rows` rows to the image from one strip. */
enum packbits_result packbits_decode(const uint8_t *data, size_t size, int rows,
                                     struct runs *image);

#endif
