/* Where a page's pixels lie, seen from above. */
#ifndef LITHOPIPE_STACK_GRID_H
#define LITHOPIPE_STACK_GRID_H

#include <stdbool.h>

#include "base/error.h"

enum {
    GRID_LONGEST_SIDE = 1000000
};

#define GRID_MOST_PIXELS 4294967296.0

/* Positions that differ by less than this share of a pixel or a layer count as the same. */
#define GRID_TOLERANCE 1e-3

struct grid {
    double x0; /* the left edge of column 0 */
    double y0; /* the top edge of row 0 */
    double dx;
    double dy;
    int width;
    int height;
};

static inline double grid_x(const struct grid *grid, double column)
{
    return grid->x0 + (column + 0.5) * grid->dx;
}

static inline double grid_y(const struct grid *grid, double row)
{
    return grid->y0 - (row + 0.5) * grid->dy;
}

/* Refuses a size beyond the limits. It takes doubles, since an absurd size overflows an int. */
bool grid_check_size(double width, double height, struct error *err);

/* Whether two pitches stay together over `count` pixels. */
bool pitches_agree(double a, double b, int count);

/* Whether the pixels of `inner` lie on the lattice of `outer`, and if so where its first is. */
bool grid_offset(const struct grid *outer, const struct grid *inner, int *column, int *row);

bool grid_equal(const struct grid *a, const struct grid *b);

/* The grid grown by whole pixels on each side, or cut where they are negative. */
struct grid grid_padded(const struct grid *grid, int left, int top, int right, int bottom);

/* Grows the grid to cover another one. Fails if their lattices differ or the result is too big. */
bool grid_unite(struct grid *grid, const struct grid *other, struct error *err);

#endif
