/*
 * The settings in a slicer's 3MF project. Its modifiers, support blockers and negative volumes are
 * ordinary triangles in the model, and only these settings tell them from the part.
 */
#ifndef LITHOPIPE_MESHFILE_THREEMF_SLICER_H
#define LITHOPIPE_MESHFILE_THREEMF_SLICER_H

#include "meshfile/threemf_part.h"

/* Sets the roles of the root part's objects and components, and drops modifiers' triangles. */
bool threemf_slicer_apply(struct package *package, struct threemf_part *root, struct error *err);

/* Whether the project has supports or drain holes that only the slicer can turn into a shape. */
bool threemf_slicer_has_resin_work(const struct package *package);

#endif
