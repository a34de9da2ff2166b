/* Shows a job's frames on the machine's panel, and samples the light on a lattice. */
#ifndef LITHOPIPE_EXPOSE_PROJECT_H
#define LITHOPIPE_EXPOSE_PROJECT_H

#include "expose/frames.h"
#include "expose/pile.h"

/* The panel's pixels seen from above, in the lattice's coordinates. */
struct grid project_place_panel(const struct machine *machine, const struct lattice *lattice,
                                bool keeps_position);

bool project_frames(struct frames *frames, const struct lattice *lattice, bool keeps_position,
                    struct pile *pile, struct error *err);

#endif
