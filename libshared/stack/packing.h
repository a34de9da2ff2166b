/* A page's raster to and from the bytes of its TIFF strip. Safe to run on many pages at once. */
#ifndef LITHOPIPE_STACK_PACKING_H
#define LITHOPIPE_STACK_PACKING_H

#include "stack/page.h"

int kind_bits_per_pixel(enum page_kind kind);

/* The size of a row with no compression. A packed page is never larger than its plain rows. */
size_t layer_row_size(const struct layer *layer);

/* Fills page->packed in the way that is fastest for a pipe. */
bool page_pack(struct page *page, struct error *err);

/* The same with a chosen packing, where that makes the page smaller. */
bool page_pack_as(struct page *page, enum packing packing, struct error *err);

/* Fills runs or values from a page that stack_read_packed gave. */
bool page_unpack(struct page *page, struct error *err);

#endif
