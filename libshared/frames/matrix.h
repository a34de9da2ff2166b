/* The resin test of Kelly et al., section 3.2: squares lit at several intensities and times. */
#ifndef LITHOPIPE_FRAMES_MATRIX_H
#define LITHOPIPE_FRAMES_MATRIX_H

#include "frames/film.h"

enum {
    MATRIX_MOST_STEPS = 64
};

/* Intensity rises to the right and time upwards, in even steps. A range of zeros is chosen. */
struct matrix_request {
    int squares[2];        /* columns and rows */
    double intensities[2]; /* mW/cm² */
    double times[2];       /* seconds */
    struct length side;    /* of a square; the gaps are as wide */
    const char *table_path;
};

bool matrix_emit(const struct matrix_request *request, const struct axial_printer *printer,
                 struct film_writer *writer, const struct reporter *reporter, struct error *err);

#endif
