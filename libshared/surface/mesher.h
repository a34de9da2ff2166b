/* Makes the surface of layers that are added from the bottom up, holding two of them. */
#ifndef LITHOPIPE_SURFACE_MESHER_H
#define LITHOPIPE_SURFACE_MESHER_H

#include "surface/strips.h"

/* Zero-initialise it, and free it whatever the result. */
struct mesher {
    struct stl_writer *stl;
    double level;
    struct cube_case cases[CUBE_CASES];
    struct sample_plane planes[2];
    struct cubes cubes[3];
    struct strip_layer layer;
    int plane_count;
};

/* The mesh is in `unit`. What is above the level is solid, unless the pages are masks. */
bool mesher_open(struct mesher *mesher, const struct layer *first, enum unit unit, double level,
                 struct stl_writer *stl, struct error *err);
bool mesher_add(struct mesher *mesher, const struct page *page, struct error *err);
bool mesher_finish(struct mesher *mesher, struct error *err);
void mesher_free(struct mesher *mesher);

#endif
