/* Correcting a calibration from a few points that were measured again. */
#ifndef LITHOPIPE_GALVO_DRIFT_H
#define LITHOPIPE_GALVO_DRIFT_H

#include "base/reporter.h"
#include "galvo/points.h"

/* What to do about a measurement that looks wrong, but might be right. */
struct galvo_doubts {
    const char *file;
    bool keeps_wild;
    const struct reporter *reporter;
};

/* The doubt is in *err. Fails with it and its remedy, or only warns if wild points are kept. */
bool galvo_doubt(const struct galvo_doubts *doubts, struct error *err);

/* Adds the drift that the corners show to any that the calibration has. They lie in its area. */
bool galvo_drift(struct calibration *calibration, const struct galvo_points *corners,
                 const struct galvo_doubts *doubts, struct error *err);

#endif
