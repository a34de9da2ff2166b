/* An image from another program, as its file has it, and how that becomes a page. */
#ifndef LITHOPIPE_IMPORT_IMAGE_H
#define LITHOPIPE_IMPORT_IMAGE_H

#include "stack/page.h"

enum sample_type {
    SAMPLE_UNSIGNED,
    SAMPLE_SIGNED,
    SAMPLE_FLOAT
};

struct image_format {
    int width;
    int height;
    int orientation; /* as TIFF numbers them; 1 is rows from the top, and 5 to 8 are transposed */
    enum sample_type type;
    int bits; /* of a sample; whole bytes are in this machine's order, and the rest top bit first */
    int samples;  /* of a pixel */
    int channels; /* those of them that are not alpha */
    bool is_planar;
    bool is_rgb;
    bool has_alpha; /* after the channels, and not multiplied in */
    bool is_zero_white;
    bool has_palette;
};

/* Zero-initialise it. It keeps its memory from one use to the next. */
struct image {
    struct image_format format;
    struct bytes data;    /* plane after plane, and each row starts at a whole byte */
    struct bytes palette; /* the brightness of each value, in a byte */
};

/* The same for all images of a stack. */
struct conversion {
    int channel; /* from 0, or -1 for the brightness */
    bool is_zero_white;
    bool inverts;
};

size_t image_row_size(const struct image_format *format);

/* Makes room for the format's data. Refuses a size beyond a page's limits. */
bool image_allocate(struct image *image, struct error *err);

uint8_t image_brightness(int red, int green, int blue);

/* One bit gives a mask, up to eight give grey, and the rest a field. */
enum page_kind image_kind(const struct image_format *format);

/* The page has been reset for the image's kind and upright size. `row` only lends its memory. */
bool image_convert(const struct image *image, const struct conversion *conversion,
                   struct page *page, struct bytes *row, struct error *err);

void image_free(struct image *image);

#endif
