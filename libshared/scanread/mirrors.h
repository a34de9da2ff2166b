/*
 * Where the mirrors send the beam. A mirror's setting is a share of its range, from 0 to 1, and a
 * place is in the machine's mm.
 */
#ifndef LITHOPIPE_SCANREAD_MIRRORS_H
#define LITHOPIPE_SCANREAD_MIRRORS_H

#include "galvo/calibration.h"
#include "machine/machine.h"

struct mirrors {
    const struct machine *machine;
    struct calibration *calibration; /* NULL for an ideal scanner */
    double sweep[2];                 /* mm for each mirror's whole range, near the middle */

    /* In the calibration's unit: its area, and the last solution, from which the next starts. */
    double low[2];
    double high[2];
    double point[2];
    double shares[2];
    double inverse[2][2]; /* of the Jacobian, near the point */
};

/* The path may be NULL. Free the mirrors whatever the result. */
bool mirrors_open(struct mirrors *mirrors, const struct machine *machine,
                  const char *calibration_path, struct error *err);

/* Refuses a setting that leads out of the calibrated area. */
bool mirrors_place(struct mirrors *mirrors, const double shares[2], double place[2],
                   struct error *err);

void mirrors_free(struct mirrors *mirrors);

#endif
