/*
 * A polynomial of low degree, fitted to a grid. It has at most half as many terms as the grid has
 * points, so unlike an interpolant it follows a scanner's distortion and not a slip of the pen.
 */
#ifndef LITHOPIPE_GALVO_SMOOTH_H
#define LITHOPIPE_GALVO_SMOOTH_H

#include "galvo/grid.h"
#include "galvo/squares.h"

enum {
    SMOOTH_AFFINE = 3 /* terms: 1, x and y, which every fit begins with */
};

struct smooth {
    const struct galvo_grid *grid;
    int powers[SQUARES_MOST_TERMS][2]; /* of x and y, each scaled to run from -1 to 1 */
    double factors[2][SQUARES_MOST_TERMS];
    struct squares squares;
};

/* Fits all nodes but those listed. False if the rest do not settle it. */
bool smooth_fit(struct smooth *smooth, const struct galvo_grid *grid, int most_terms,
                const int *left_out, int left_out_count);

void smooth_at(const struct smooth *smooth, const double place[2], double angles[2]);

/*
 * The node's angles less those that the fit would give without it. Returns the share of that miss
 * which stays when the node is fitted too, or 0 if the others say nothing of it.
 */
double smooth_miss(const struct smooth *smooth, int node, double miss[2]);

/* The area's diagonal, as an angle. */
double smooth_diagonal(const struct smooth *smooth);

#endif
