/* All that beamcarve does: shares a solid among laser beams, in thin and thick layers. */
#ifndef LITHOPIPE_BEAM_BEAM_H
#define LITHOPIPE_BEAM_BEAM_H

#include "beam/plan.h"
#include "stack/writer.h"

bool beam_carve(const char *stack_path, const struct beam_request *request,
                const struct destination *destination, struct error *err);

#endif
