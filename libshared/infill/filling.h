/* The passes over a part: counting the scores, and drawing the lattice until its density is right.
 */
#ifndef LITHOPIPE_INFILL_FILLING_H
#define LITHOPIPE_INFILL_FILLING_H

#include "base/reporter.h"
#include "infill/loose.h"
#include "infill/pattern.h"

/* Set the members down to the gap, leave the rest zero, and free it whatever the result. */
struct filling {
    const struct infill_part *part;
    const struct pattern *pattern;
    const struct reporter *reporter;
    bool keeps_loose;

    struct tape filled; /* with the loose fragments still in it */
    struct sieve sieve;
    double wanted_voxels; /* of the lattice */
    uint64_t drawn_voxels;
};

bool filling_run(struct filling *filling, struct error *err);

/* The lattice's voxels that the result has. */
uint64_t filling_kept_voxels(const struct filling *filling);

void filling_free(struct filling *filling);

#endif
