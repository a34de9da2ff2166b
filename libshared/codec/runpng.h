/* 8-bit grey PNG written straight from runs, with no array of pixels and no search for matches. */
#ifndef LITHOPIPE_CODEC_RUNPNG_H
#define LITHOPIPE_CODEC_RUNPNG_H

#include "base/bytes.h"
#include "raster/runs.h"

enum {
    DEFLATE_SYMBOLS = 286,
    DEFLATE_LONGEST_MATCH = 258
};

struct bit_string {
    uint32_t bits; /* the first is the lowest */
    uint32_t count;
};

/* One Huffman code that suits all layers. Threads may share it. */
struct runpng_code {
    struct bit_string symbols[DEFLATE_SYMBOLS];
    struct bit_string literals[3][256];               /* a byte once, twice and three times */
    struct bit_string repeats[DEFLATE_LONGEST_MATCH]; /* the last byte again, from three times up */
    uint8_t extra_literals[DEFLATE_LONGEST_MATCH];    /* for fewer repeats than that */
};

void runpng_prepare(struct runpng_code *code);

/* Appends the file. The pitch is in mm. */
void runpng_encode(const struct runpng_code *code, const struct runs *image, double dx, double dy,
                   struct bytes *out);

#endif
