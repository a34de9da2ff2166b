/* Checks, before any solving, that the supports hold every piece that is loaded. */
#ifndef LITHOPIPE_STRESS_PIECES_H
#define LITHOPIPE_STRESS_PIECES_H

#include "base/reporter.h"
#include "stress/body.h"

/*
 * Voxels are one piece where they share a face, since an edge or a corner is only a hinge. Refuses
 * a condition that touches nothing, and a piece that can move although a condition touches it.
 * Pieces that none touches are taken out of the body, with a warning.
 */
bool pieces_check(struct body *body, const struct stress_request *request, const char *name,
                  const struct reporter *reporter, struct error *err);

#endif
