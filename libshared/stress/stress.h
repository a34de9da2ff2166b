/* All that voxstress does: linear elasticity on a stack's voxels. */
#ifndef LITHOPIPE_STRESS_STRESS_H
#define LITHOPIPE_STRESS_STRESS_H

#include "stack/writer.h"
#include "stress/request.h"

bool stress_solve(const char *path, const struct stress_request *request,
                  const struct destination *destination, struct error *err);

#endif
