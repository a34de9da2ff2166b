/* From the nodes' displacements to a field on the stack's own voxels. */
#ifndef LITHOPIPE_STRESS_RESULTS_H
#define LITHOPIPE_STRESS_RESULTS_H

#include "stack/writer.h"
#include "stress/model.h"

struct peak {
    double value;
    double position[3];
};

struct stress_peaks {
    struct peak stress;
    struct peak displacement; /* in the stack's unit */
};

/* Writes a page for each of the body's, with 0 in the void. It uses up the solver's spare vectors.
 */
bool results_write(struct stress_model *model, struct stack_writer *writer,
                   struct stress_peaks *peaks, struct error *err);

#endif
