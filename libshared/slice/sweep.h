/*
 * Walks a stack of parallel planes through a mesh, keeping the triangles that each one cuts.
 *
 * Coordinates are (u, v, w) in units of the lattice: rays run along u, at whole values of v, in
 * planes at whole values of w. Cell k along a ray reaches from u = k to k + 1.
 */
#ifndef LITHOPIPE_SLICE_SWEEP_H
#define LITHOPIPE_SLICE_SWEEP_H

#include "mesh/mesh.h"

/* Cell k has its centre at the model coordinate origin + (k + 1/2) pitch. */
struct lattice_axis {
    int axis;
    double origin;
    double pitch; /* may be negative */
    int count;
};

struct lattice {
    struct lattice_axis along;
    struct lattice_axis across;
    struct lattice_axis planes;
};

struct facet {
    uint32_t corners[3]; /* from the lowest plane up */
    uint32_t triangle;
    int end_plane;    /* the first that no longer cuts it */
    uint16_t order;   /* roughly its place along u */
    bool is_reversed; /* the corners run clockwise, seen from outside */
};

struct facet_list {
    struct facet *items;
    size_t count;
    size_t capacity;
};

/* Zero-initialise it. */
struct sweep {
    struct lattice lattice;
    double (*vertices)[3];
    struct facet *facets; /* by the first plane that cuts them, then by order */
    size_t *plane_starts;
    int next_plane;

    /* By order, so that the crossings of each ray come out nearly sorted. */
    struct facet_list cut;
};

/* A value this close to a whole number is one, so that ties do not depend on rounding. */
static inline double snap_to_whole(double value)
{
    const double shift = 0x1.8p52; /* adding it leaves no room for a fraction */
    double whole = value + shift - shift;
    return fabs(value - whole) < 1e-8 ? whole : value;
}

bool sweep_start(struct sweep *sweep, const struct mesh *mesh, const struct lattice *lattice,
                 struct error *err);

/* Moves on to next_plane, and gives a copy of the facets that it cuts. */
bool sweep_advance(struct sweep *sweep, struct facet_list *cut, struct error *err);

void sweep_free(struct sweep *sweep);

#endif
