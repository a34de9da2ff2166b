/* Pictures with which to align a printer and to measure its projector. */
#ifndef LITHOPIPE_FRAMES_PATTERNS_H
#define LITHOPIPE_FRAMES_PATTERNS_H

#include "frames/film.h"

enum pattern {
    PATTERN_AXIS,
    PATTERN_GRID,
    PATTERN_CHIRAL,
    PATTERN_WHITE,
    PATTERN_GREYS,
    PATTERN_MATRIX
};

/* In the order of enum pattern, with NULL after them. */
extern const char *const pattern_names[];

/* Any but the matrix. */
bool pattern_emit(enum pattern pattern, const struct axial_printer *printer,
                  struct film_writer *writer, const struct reporter *reporter, struct error *err);

#endif
