/* All that calopt does: from a solid to the light that prints it. */
#ifndef LITHOPIPE_CAL_OPTIMISE_H
#define LITHOPIPE_CAL_OPTIMISE_H

#include "cal/setup.h"
#include "stack/writer.h"

bool cal_optimise(const char *path, const struct cal_request *request,
                  const struct destination *destination, struct error *err);

#endif
