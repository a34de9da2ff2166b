/* A stack as a closed, manifold STL. See emit-stl(1). */
#ifndef LITHOPIPE_SURFACE_SURFACE_H
#define LITHOPIPE_SURFACE_SURFACE_H

#include "stack/writer.h"

struct surface_request {
    double level;     /* NAN for the default */
    int unit;         /* an enum unit, or -1 for the stack's */
    const char *tool; /* NULL for all of a carved stack */
};

bool surface_emit(const char *stack_path, const struct surface_request *request,
                  const struct destination *destination, struct error *err);

#endif
