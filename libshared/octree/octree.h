/*
 * Li et al., "A simple and efficient manufacturing design method for additive manufacturing with
 * multiple printing sizes": a solid as blocks that double in size with depth, or as stress falls.
 */
#ifndef LITHOPIPE_OCTREE_OCTREE_H
#define LITHOPIPE_OCTREE_OCTREE_H

#include "octree/request.h"
#include "stack/writer.h"

bool octree_carve(const char *stack_path, const struct octree_request *request,
                  const struct destination *destination, struct error *err);

#endif
