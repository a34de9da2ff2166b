/* All that mlmcarve does: shares a solid among voxel types, as it streams past. */
#ifndef LITHOPIPE_MLM_MLM_H
#define LITHOPIPE_MLM_MLM_H

#include "mlm/request.h"
#include "stack/writer.h"

bool mlm_carve(const char *stack_path, const struct mlm_request *request,
               const struct destination *destination, struct error *err);

#endif
