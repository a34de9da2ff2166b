/* Samples the job of a laser, hybrid or filament printer on a lattice. */
#ifndef LITHOPIPE_EXPOSE_SCANNED_H
#define LITHOPIPE_EXPOSE_SCANNED_H

#include "expose/lattice.h"

bool scanned_expose(const struct expose_request *request, bool is_folder,
                    const struct machine *machine, const struct destination *destination,
                    struct error *err);

#endif
