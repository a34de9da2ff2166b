/* The map from places to mirror angles, in whatever units were measured. See galvocal(1). */
#ifndef LITHOPIPE_GALVO_CALIBRATION_H
#define LITHOPIPE_GALVO_CALIBRATION_H

#include "base/error.h"

/* Threads can share one. */
struct calibration;

/* Errors name the file. Free the calibration whatever the result. */
bool calibration_load(struct calibration **calibration, const char *path, struct error *err);

/* NULL-safe. */
void calibration_free(struct calibration *calibration);

/* The rectangle of places that was measured. */
void calibration_area(const struct calibration *calibration, double low[2], double high[2]);

/* From x and y to alpha and beta. False outside the measured rectangle. */
bool calibration_map(const struct calibration *calibration, const double place[2],
                     double angles[2]);

#endif
