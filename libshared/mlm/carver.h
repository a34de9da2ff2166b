/*
 * One layer of one pass, by section 2.1 of Fernández and De Coninck, "Multiresolution Layered
 * Manufacturing". docs/two-photon.md says where this departs from the printed equations.
 */
#ifndef LITHOPIPE_MLM_CARVER_H
#define LITHOPIPE_MLM_CARVER_H

#include "carve/cover.h"
#include "carve/layer.h"
#include "mlm/passes.h"
#include "mlm/sections.h"

/* Set the members down to the gap, and leave the rest zero. */
struct carver {
    struct algebra *algebra;
    const struct sections *sections;
    double plate_z;
    double z_tolerance;

    struct tally widened;        /* features narrower than the voxel that prints them */
    struct carved_layer *layers; /* those that later ones may still overlap */
    struct tier *tiers;
    size_t tier_capacity;
    struct cover cover;
};

/*
 * Adds the pass's next layer to the list. The sections that it spans are loaded, and the earlier
 * passes are carved as far as it and its allowance reach.
 */
bool carver_carve(struct carver *carver, const struct pass *pass, int pass_index,
                  struct error *err);

/* The union of the layers that add, or that remove, somewhere between two heights. */
void carver_unite(struct carver *carver, bool removes, double bottom, double top,
                  struct runs *result);

void carver_free(struct carver *carver);

#endif
