/* A shaded 3D picture of a solid, built up from its pages as they stream past. */
#ifndef LITHOPIPE_VIEW_PREVIEW_H
#define LITHOPIPE_VIEW_PREVIEW_H

#include "stack/page.h"
#include "view/picture.h"

struct preview;

/* For thumbnails of a part that lies within `bounds`. Memory does not depend on its size. */
bool preview_create(struct preview **preview, const struct box *bounds, struct error *err);

/* Takes unpacked mask, grey or ldni pages, one call at a time, from the bottom up. */
void preview_add(struct preview *preview, const struct page *page);

/*
 * After the last page, draws the part to fit the picture, on a dark ground, with no text. It may be
 * called again, and is quickest if the largest picture comes first.
 */
bool preview_draw(struct preview *preview, int width, int height, struct picture *picture,
                  struct error *err);

/* NULL-safe. */
void preview_free(struct preview *preview);

#endif
