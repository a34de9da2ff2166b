/* Sees to it that slabs are all those of one part, made in one way, before they are joined. */
#ifndef LITHOPIPE_JOIN_SLABS_H
#define LITHOPIPE_JOIN_SLABS_H

#include "join/plan.h"

/*
 * Every input is a slab, and has been surveyed. Sorts them from the bottom up, and makes the plan's
 * header that of the whole.
 */
bool slabs_settle(struct join_plan *plan, struct error *err);

#endif
