/* A colour for each tool of a carved stack, and the paths of any stack, over painted panels. */
#ifndef LITHOPIPE_VIEW_TOOLPAINT_H
#define LITHOPIPE_VIEW_TOOLPAINT_H

#include "machine/tool.h"
#include "view/marks.h"

/* Reads a carved subject through for its tools, and rewinds it. Any other has none. */
bool toolpaint_list(struct subject *subject, struct tools *tools, struct error *err);

/* The index of a carved page's tool in that list. */
int toolpaint_index(const struct tools *tools, const struct page *page);

struct colour toolpaint_colour(int index);

/* Names the colours, in the top right corner of the body. */
void toolpaint_legend(const struct tools *tools, struct figure *figure);

/*
 * After the subject has been read. An xy panel shows the page with its number in `pages`, or where
 * that is 0, every page that holds its z.
 */
bool toolpaint_panels(struct subject *subject, const struct marked_panel *panels, const int *pages,
                      int count, struct figure *figure, struct error *err);

/* The paths of one page, over its xy panel. A hybrid page's are as wide as they cure. */
void toolpaint_page(const struct panel *panel, const struct page *page, struct picture *picture);

#endif
