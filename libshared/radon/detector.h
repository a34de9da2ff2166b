/* Where the columns and angles of a sinogram go. */
#ifndef LITHOPIPE_RADON_DETECTOR_H
#define LITHOPIPE_RADON_DETECTOR_H

#include "stack/sinogram.h"

/* Without a vial, the page's diagonal stands for it. */
double detector_usual_vial(const struct grid *grid);

/* An even number of columns that cover the width, with the axis at the middle of the bounds. */
bool detector_create(const struct box *bounds, double width, double du, int angles, double span,
                     struct sinogram *detector, struct error *err);

/*
 * Where the second half of the rows lies on the rays of the first, mirrored, only the first half.
 * Otherwise the detector as it is.
 */
struct sinogram detector_folded(const struct sinogram *detector);

/* Averages one of a page's first `rows` rows with its mirror image, if the page has more. */
void detector_fold_row(const struct sinogram *detector, int rows, float *row);

/* Fills the rows of a page from `rows` on with mirror images of those before. */
void detector_unfold(const struct sinogram *detector, int rows, float *values);

#endif
