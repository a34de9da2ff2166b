/* The grade, from 0 to 1, that picks the density, cell and type at each voxel. */
#ifndef LITHOPIPE_INFILL_GRADE_H
#define LITHOPIPE_INFILL_GRADE_H

#include "infill/bins.h"
#include "infill/part.h"

/* Zero-initialise it, and free it whatever the result. */
struct grade {
    bool varies;
    int axis; /* -1 if it follows the bins */
    struct layer first;
    struct bins bins;
    enum unit unit;  /* of the values, if they are lengths */
    double range[2]; /* the values that give 0 and 1 */
};

bool grade_open(struct grade *grade, const struct infill_request *request,
                const struct infill_part *part, const struct box *bounds, struct error *err);

/* The values that it follows, before the range is applied, from values[left] up to `right`. */
void grade_span(const struct grade *grade, int layer, int row, int left, int right, float *values);

void grade_free(struct grade *grade);

#endif
