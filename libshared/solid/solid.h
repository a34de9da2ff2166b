/*
 * Makes a mesh bound a solid: closed shells, each facing the right way, so that the part is
 * wherever the winding number is positive. docs/slicing.md gives the rules.
 */
#ifndef LITHOPIPE_SOLID_SOLID_H
#define LITHOPIPE_SOLID_SOLID_H

#include "base/bytes.h"
#include "mesh/mesh.h"

struct solid_report {
    size_t unused_vertices; /* harmless, so not described */
    size_t crack_joints;
    double widest_crack; /* in the mesh's unit */
    size_t flipped_triangles;
    size_t holes;
    size_t inside_out_shells;
    size_t doubled_shells;
    size_t sheets;  /* open surfaces that enclose nothing */
    size_t pockets; /* cavities with no wall on some side, which may as well be mirrored bodies */
    bool is_guess;  /* the mesh is damaged and has bodies that touch, so one may be lost */
    double volume;  /* of all shells; where they overlap, it counts twice */
};

bool solid_repair(struct mesh *mesh, struct solid_report *report, struct error *err);

/* Appends what was wrong as one phrase, or nothing for a sound mesh. */
void solid_describe(const struct solid_report *report, struct bytes *out);

#endif
