/*
 * Turns cubes into triangles.
 *
 * Prisms that follow each other along their axis make flat strips. A vertex is left out if the four
 * cubes around it are all prisms along one axis. Every strip that meets it decides the same, so no
 * vertex lies on another triangle's side. A strip is zipped up from the vertices that stay: each
 * makes a triangle with the strip's anchors, the last ones that stayed on its two sides.
 */
#ifndef LITHOPIPE_SURFACE_STRIPS_H
#define LITHOPIPE_SURFACE_STRIPS_H

#include "surface/cubes.h"
#include "surface/stl.h"

struct strip_layer {
    const struct cube_case *cases;
    struct cubes *cubes[3]; /* those below, its own, and those above */
    size_t stride;
    int z;
    double origin[3]; /* of sample 0 */
    double pitch[3];
    int (*column_anchors)[4]; /* room for each column */
};

void strips_write(const struct strip_layer *layer, struct stl_writer *stl);

#endif
