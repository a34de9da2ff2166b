/* Fills a part with a triply periodic minimal surface, as in section 2.1 of Li et al. */
#ifndef LITHOPIPE_INFILL_INFILL_H
#define LITHOPIPE_INFILL_INFILL_H

#include "infill/request.h"
#include "stack/writer.h"

bool infill_stack(const char *path, const struct infill_request *request,
                  const struct destination *destination, struct error *err);

#endif
