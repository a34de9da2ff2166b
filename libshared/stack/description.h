/* The key=value lines of a page's ImageDescription. */
#ifndef LITHOPIPE_STACK_DESCRIPTION_H
#define LITHOPIPE_STACK_DESCRIPTION_H

#include "stack/page.h"

/* Whether it has the lithopipe key. */
bool description_is_ours(const char *text);

/* header is NULL on every page but the first. */
void description_write(const struct page *page, const struct stack_header *header,
                       struct bytes *out);

/*
 * Sets the page's layer, apart from its size in pixels, and its further keys. A header that lacks
 * bounds or maxpages gets an empty box or 0.
 */
bool description_parse(const char *text, struct page *page, struct stack_header *header,
                       struct error *err);

#endif
