/* Labels, in a small fixed-width stroke font. */
#ifndef LITHOPIPE_VIEW_FONT_H
#define LITHOPIPE_VIEW_FONT_H

#include "view/picture.h"

#define COLOUR_TEXT ((struct colour){ { 205, 210, 220 } })

/* `height` is that of a capital, in pixels. Text is UTF-8; beyond ASCII it can show only µ. */
int font_width(const char *text, double height);

void font_draw(struct picture *picture, const char *text, int left, int baseline, double height,
               struct colour colour);

#endif
