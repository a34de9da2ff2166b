/* Runs a GWL job: its statements, blocks and includes. */
#ifndef LITHOPIPE_EXPOSE_GWL_RUN_H
#define LITHOPIPE_EXPOSE_GWL_RUN_H

#include "base/reporter.h"
#include "expose/stroke.h"
#include "machine/machine.h"

/* Zero-initialise it, and free strokes.items. Lengths are the machine's microns. */
struct gwl_result {
    struct strokes strokes;
    double middle; /* of the field or of the piezo's range, on x and y alike */
};

/* `content` is that of the file at `path`, and is used up. */
bool gwl_run(const char *path, struct bytes *content, const struct machine *machine,
             const struct reporter *reporter, struct gwl_result *result, struct error *err);

#endif
