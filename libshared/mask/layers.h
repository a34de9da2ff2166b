/* Carries a stack's pages through placement and encoding into a job. */
#ifndef LITHOPIPE_MASK_LAYERS_H
#define LITHOPIPE_MASK_LAYERS_H

#include "base/reporter.h"
#include "mask/format.h"
#include "mask/placement.h"
#include "stack/reader.h"

struct layer_run {
    struct stack_reader *reader;
    const struct placement *placement;
    const struct job_format *format;
    void *format_state;
    struct print *print; /* its totals grow */
    const struct reporter *reporter;

    /* Found on the way. */
    int first_dark_layer; /* from 1, of those that have something above them; else 0 */
    int last_lit_layer;
};

bool layers_emit(struct layer_run *run, struct error *err);

#endif
