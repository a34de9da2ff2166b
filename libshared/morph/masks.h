/* Pages as plain masks, and on other grids. */
#ifndef LITHOPIPE_MORPH_MASKS_H
#define LITHOPIPE_MORPH_MASKS_H

#include "stack/page.h"

/* Grey is solid from half coverage up, and an LDNI loses its samples. */
bool page_make_mask(struct page *page, struct error *err);

/* Pads or cuts a page with runs to another grid on the same lattice. */
bool page_regrid(struct page *page, const struct grid *grid, struct error *err);

/* The grid with room for a dilation. Refuses a radius that makes it too large. */
bool grid_dilated(const struct grid *grid, double radius, struct grid *dilated, struct error *err);

#endif
