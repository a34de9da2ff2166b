/* Mirror angles that were measured where the lines of a grid cross. */
#ifndef LITHOPIPE_GALVO_GRID_H
#define LITHOPIPE_GALVO_GRID_H

#include "base/error.h"

enum {
    GALVO_MOST_LINES = 257
};

struct galvo_node {
    double angles[2]; /* alpha and beta */
    int line;         /* of the file that it came from */
};

/* Zero-initialise it. */
struct galvo_grid {
    int counts[2];                     /* at least two lines on each axis */
    double lines[2][GALVO_MOST_LINES]; /* their x, and their y, rising */
    struct galvo_node *nodes;          /* x changes fastest */
};

static inline int galvo_grid_size(const struct galvo_grid *grid)
{
    return grid->counts[0] * grid->counts[1];
}

static inline void galvo_grid_place(const struct galvo_grid *grid, int node, double place[2])
{
    place[0] = grid->lines[0][node % grid->counts[0]];
    place[1] = grid->lines[1][node / grid->counts[0]];
}

static inline bool galvo_is_listed(int node, const int *nodes, int count)
{
    for (int i = 0; i < count; i++) {
        if (nodes[i] == node)
            return true;
    }
    return false;
}

struct galvo_points;

/* Names a point that is missing, repeated or off the grid. Free the nodes whatever the result. */
bool galvo_grid_gather(struct galvo_grid *grid, const struct galvo_points *points,
                       struct error *err);

#endif
