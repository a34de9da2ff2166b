/* Samples strokes on a lattice, a layer to a thread. */
#ifndef LITHOPIPE_EXPOSE_CURE_H
#define LITHOPIPE_EXPOSE_CURE_H

#include "expose/pile.h"
#include "expose/stroke.h"

/* The strokes are in the lattice's coordinates and unit. */
bool cure_strokes(const struct strokes *strokes, const struct lattice *lattice, struct pile *pile,
                  const struct reporter *reporter, struct error *err);

/*
 * Clears a bitmap that covers the box, to paint in, and places the sheet there. The grid is
 * set to start at the bitmap's corner. Here and below, false means that memory ran out.
 */
bool cure_open_window(const struct lattice *lattice, const struct box *box, struct sheet *sheet,
                      struct grid *grid, struct bitmap *bitmap);
bool cure_close_window(const struct bitmap *bitmap, struct sheet *sheet);

#endif
