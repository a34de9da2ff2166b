/* Samples strokes on a lattice, a layer to a thread. */
#ifndef LITHOPIPE_EXPOSE_CURE_H
#define LITHOPIPE_EXPOSE_CURE_H

#include "expose/pile.h"
#include "expose/stroke.h"

/* The strokes are in the lattice's coordinates and unit. */
bool cure_strokes(const struct strokes *strokes, const struct lattice *lattice, struct pile *pile,
                  const struct reporter *reporter, struct error *err);

#endif
