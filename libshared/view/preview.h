/* A shaded 3D picture of a solid, built up from its pages as they stream past. */
#ifndef LITHOPIPE_VIEW_PREVIEW_H
#define LITHOPIPE_VIEW_PREVIEW_H

#include "stack/page.h"

/* Zero-initialise it. */
struct picture {
    int width;
    int height;
    uint8_t *rgb; /* three bytes a pixel, top row first */
};

void picture_free(struct picture *picture);

/* Appends the picture as an RGB PNG file. */
bool picture_to_png(const struct picture *picture, struct bytes *png, struct error *err);

struct preview;

/* For thumbnails of a part that lies within `bounds`. Memory does not depend on its size. */
bool preview_create(struct preview **preview, const struct box *bounds, struct error *err);

/* Takes unpacked mask, grey or ldni pages, one call at a time, from the bottom up. */
void preview_add(struct preview *preview, const struct page *page);

/* Draws the part to fit the picture, on a dark ground, with no text. It may be called again. */
bool preview_draw(struct preview *preview, int width, int height, struct picture *picture,
                  struct error *err);

/* NULL-safe. */
void preview_free(struct preview *preview);

#endif
