/* The virtual axial printer: plays a reel into a turning vial, and writes the dose or the solid. */
#ifndef LITHOPIPE_EXPOSE_AXIAL_H
#define LITHOPIPE_EXPOSE_AXIAL_H

#include "expose/axial_reel.h"
#include "expose/lattice.h"

/* Refuses what can be refused before the job is read. */
bool axial_check_request(const struct expose_request *request, const struct machine *machine,
                         struct error *err);

bool axial_expose(const struct reel *reel, const struct lattice *lattice,
                  const struct expose_request *request, const struct destination *destination,
                  struct error *err);

#endif
