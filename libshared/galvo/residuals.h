/* How distorted a scanner is, and how far its calibration can be trusted. */
#ifndef LITHOPIPE_GALVO_RESIDUALS_H
#define LITHOPIPE_GALVO_RESIDUALS_H

#include "galvo/points.h"
#include "galvo/smooth.h"

/* Where a beam that was meant for `place` lands, less that place. The unit is that of x and y. */
struct residual {
    double place[2];
    double offset[2];
    int line; /* of a check point */
};

struct residual_list {
    struct residual *items;
    int count;
    struct residual worst;
    double largest;
    double rms;
};

/* Zero-initialise it, and free it whatever the result. */
struct residuals {
    const struct calibration *calibration;
    struct smooth affine;
    struct residual_list distortion; /* at the nodes, of the best affine map */
    struct residual_list left_out;   /* at each node, of a smooth fit to the others */
    struct residual_list models;     /* between the nodes, of bilinear against cubic */
    struct residual_list checks;
};

/* The check points may be none. They lie in the calibration's area. */
bool residuals_find(struct residuals *residuals, const struct calibration *calibration,
                    const struct galvo_points *checks, struct error *err);

/* The best affine map's offset at any place. */
void residuals_distortion(const struct residuals *residuals, const double place[2],
                          double offset[2]);

void residuals_free(struct residuals *residuals);

#endif
