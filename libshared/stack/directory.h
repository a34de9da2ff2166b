/* Reads the page at which libtiff stands. */
#ifndef LITHOPIPE_STACK_DIRECTORY_H
#define LITHOPIPE_STACK_DIRECTORY_H

#include "stack/page.h"
#include "stack/tiffclient.h"

/* The layer and further keys, and the header too unless that is NULL. */
bool directory_read_keys(TIFF *tiff, struct page *page, struct stack_header *header,
                         struct error *err);

/* After the keys: the samples, and the raster into page->packed, plain or as PackBits. */
bool directory_read_data(TIFF *tiff, struct page *page, struct error *err);

/* The lowest offset of the page's directory and strips. */
uint64_t directory_start(TIFF *tiff);

/* Where the furthest of the page's strips ends. */
uint64_t directory_data_end(TIFF *tiff);

#endif
