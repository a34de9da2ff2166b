/* A page's raster to and from the bytes of its TIFF strip. Safe to run on many pages at once. */
#ifndef LITHOPIPE_STACK_PACKING_H
#define LITHOPIPE_STACK_PACKING_H

#include "stack/page.h"

int kind_bits_per_pixel(enum page_kind kind);

/* The size of a row with no compression. */
size_t layer_row_size(const struct layer *layer);

/* The most that the raster can take, however it is packed. */
size_t layer_most_packed_size(const struct layer *layer);

/* The packing that is fastest for a pipe. */
enum packing kind_packing(enum page_kind kind);

/* Replaces the content of `deflated` with a zlib stream. */
bool deflate_strip(const struct bytes *plain, struct bytes *deflated, struct error *err);

/* Fills page->packed with its kind's packing. */
bool page_pack(struct page *page, struct error *err);

/*
 * The same with a chosen packing; floats are left plain rather than given to PackBits. Pack all
 * pages of a stack alike, since tifffile decodes every page as it does the first.
 */
bool page_pack_as(struct page *page, enum packing packing, struct error *err);

/* Fills runs or values from a page that stack_read_packed gave. */
bool page_unpack(struct page *page, struct error *err);

#endif
