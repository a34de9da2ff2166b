/* What a calibration holds, for the code that makes, stores and judges one. */
#ifndef LITHOPIPE_GALVO_MODEL_H
#define LITHOPIPE_GALVO_MODEL_H

#include "base/bytes.h"
#include "galvo/calibration.h"
#include "galvo/grid.h"
#include "galvo/projective.h"

enum galvo_model {
    GALVO_BILINEAR,
    GALVO_CUBIC
};

/* In the order of enum galvo_model, with NULL after them. */
extern const char *const galvo_model_names[];

/* Alpha and beta, worked on side by side. */
typedef double angle_pair __attribute__((vector_size(16)));

struct calibration {
    enum galvo_model model;
    struct galvo_grid grid;
    struct projective drift; /* from the grid's angles to today's */

    /* calibration_prepare makes these from those above. */
    angle_pair *cells; /* for each, the factors of y^j x^i from its low corner, at order * j + i */
    double low[2];     /* the area, with room for rounding */
    double high[2];
    double cells_per_unit[2];
    bool has_drift;
};

/* An empty one, without drift. */
bool calibration_new(struct calibration **calibration, struct error *err);

bool calibration_prepare(struct calibration *calibration, struct error *err);

/* As calibration_map, but it carries the outer cells on beyond the area. */
void calibration_extend(const struct calibration *calibration, const double place[2],
                        double angles[2]);

/* Whether the drift keeps every node on the near side of its horizon. */
bool calibration_drift_is_sound(const struct calibration *calibration);

/* Appends the file that calibration_load reads. */
void calibration_write(const struct calibration *calibration, struct bytes *out);

#endif
