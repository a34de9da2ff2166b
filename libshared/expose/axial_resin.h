/* How the resin answers the light of a whole print. */
#ifndef LITHOPIPE_EXPOSE_AXIAL_RESIN_H
#define LITHOPIPE_EXPOSE_AXIAL_RESIN_H

#include "expose/axial_turn.h"

/* A voxel's response is the dose that reacts, or with square-root kinetics its degree of cure. */
struct chemistry {
    bool is_sqrt;
    float turns;
    float oxygen_dose; /* 0 without oxygen */
    float cure_rate;
    float solid_from; /* the least response that survives washing */
    float least_dose; /* with less in one turn, no voxel gets there */
};

/* Refuses a profile that lacks a constant which the request needs. */
bool chemistry_check(const struct axial_request *request, const struct machine *machine,
                     struct error *err);

struct chemistry chemistry_of(const struct axial_request *request, const struct reel *reel);

/* With `may_skip`, it returns false and no responses as soon as it knows that nothing cures. */
bool tile_respond(const struct chemistry *chemistry, const struct turn *turn,
                  const struct lighting *light, const struct tile *tile, bool may_skip,
                  struct lanes responses[TILE_AREA]);

#endif
