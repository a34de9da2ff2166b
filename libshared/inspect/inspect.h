/* Says what a stack holds. */
#ifndef LITHOPIPE_INSPECT_INSPECT_H
#define LITHOPIPE_INSPECT_INSPECT_H

#include "base/reporter.h"

enum inspection {
    INSPECT_PLAIN,
    INSPECT_JSON,
    INSPECT_LAYERS,
    INSPECT_SAMPLES,
    INSPECT_PATHS
};

/* Writes nothing until the whole stack has been read and found sound. */
bool inspect_stack(const char *input_path, enum inspection inspection, const char *output_path,
                   const struct reporter *reporter, struct error *err);

#endif
