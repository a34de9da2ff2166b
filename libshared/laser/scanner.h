/* From a place on the bed, in mm, to each mirror's share of its range. */
#ifndef LITHOPIPE_LASER_SCANNER_H
#define LITHOPIPE_LASER_SCANNER_H

#include "base/box.h"
#include "galvo/calibration.h"
#include "machine/machine.h"

/* A share this far outside 0 to 1 is only the noise of arithmetic. */
#define SHARE_NOISE 1e-9

/* Zero-initialise it, and free it whether or not it opened. Threads can share one. */
struct scanner {
    const struct laser_printer *printer;
    struct calibration *calibration; /* or NULL */
    const char *calibration_name;

    /* A place times the gain, plus the offset, is a share, or else what the calibration takes. */
    double gain[2];
    double offset[2];
    double low[2]; /* the calibrated area, in the calibration's unit */
    double high[2];
};

/* The path may be NULL for no calibration. */
bool scanner_open(struct scanner *scanner, const struct machine *machine,
                  const char *calibration_path, struct error *err);

/* The calibrated area in mm. Its z has no limit. */
struct box scanner_area(const struct scanner *scanner);

/* The place has been found to lie in the calibrated area. */
void scanner_aim_calibrated(const struct scanner *scanner, const double place[2], double shares[2]);

static inline void scanner_aim(const struct scanner *scanner, const double place[2],
                               double shares[2])
{
    if (scanner->calibration) {
        scanner_aim_calibrated(scanner, place, shares);
        return;
    }
    double x = place[0] * scanner->gain[0] + scanner->offset[0];
    double y = place[1] * scanner->gain[1] + scanner->offset[1];
    shares[0] = scanner->printer->swaps_axes ? y : x;
    shares[1] = scanner->printer->swaps_axes ? x : y;
}

static inline bool shares_are_in_range(const double shares[2])
{
    return fabs(shares[0] - 0.5) <= 0.5 + SHARE_NOISE && fabs(shares[1] - 0.5) <= 0.5 + SHARE_NOISE;
}

/* Says that the mirrors cannot turn to this place. Returns false. */
bool scanner_refuse(const struct scanner *scanner, const double place[2], struct error *err);

/* What a grid of probes finds in a rectangle of places. */
struct scanner_probe {
    double least_margin; /* between a share and the nearer end of its range */
    double widest_span;  /* in mm, of a mirror's whole range at the local rate */
};

struct scanner_probe scanner_probe(const struct scanner *scanner, const struct box *places);

void scanner_free(struct scanner *scanner);

#endif
