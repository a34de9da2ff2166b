/* Holes shaped like a ring, which have two rims: a missing band, or the end of a tube. */
#ifndef LITHOPIPE_SOLID_BRIDGE_H
#define LITHOPIPE_SOLID_BRIDGE_H

#include "solid/cap.h"

struct loop {
    struct rim_point *points;
    size_t count;
    uint32_t shell;
    struct loop *partner; /* the other rim of the same hole, or NULL */

    /* For bridges_choose. */
    double middle[3];
    double cap_normal[3];
    double cap_area;
};

/* Sets the partners, where a strip between two rims fits better than a cap on each. */
bool bridges_choose(const struct mesh *mesh, struct loop *loops, size_t count, struct error *err);

/* Adds a triangle for each point of the loop and of its partner. */
bool bridge_add(struct mesh *mesh, const struct loop *loop, struct error *err);

#endif
