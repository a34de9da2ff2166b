#include "expose/chain.h"

#include <limits.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/hot.h"

static double *left_ends(const struct chain *chain)
{
    return chain->ends + chain->bitmap->window.bottom;
}

static double *right_ends(const struct chain *chain)
{
    return left_ends(chain) + chain->bitmap->window.bottom;
}

bool chain_begin(struct chain *chain, const struct grid *grid, struct bitmap *bitmap)
{
    int rows = bitmap->window.bottom;
    if (!ARRAY_RESERVE(chain->ends, chain->capacity, 3 * (size_t)rows))
        return false;
    chain->bitmap = bitmap;
    chain->grid = *grid;
    chain->is_open = false;
    for (int row = 0; row < rows; row++) {
        chain->ends[row] = row * grid->dy;
        left_ends(chain)[row] = INFINITY;
        right_ends(chain)[row] = -INFINITY;
    }
    return true;
}

HOT_LOOP void chain_flush(struct chain *chain)
{
    double *left = left_ends(chain);
    double *right = right_ends(chain);
    double columns_per_length = 1 / chain->grid.dx;
    for (int row = chain->first_row; chain->is_open && row <= chain->last_row; row++) {
        if (left[row] <= right[row])
            bitmap_paint(chain->bitmap, row, (int)ceil(left[row] * columns_per_length),
                         (int)floor(right[row] * columns_per_length) + 1);
        left[row] = INFINITY;
        right[row] = -INFINITY;
    }
    chain->is_open = false;
}

/* The rows whose centres lie between two values of y, which then count as the chain's. */
static inline void reach_rows(struct chain *chain, double low, double high, int *first, int *last)
{
    *first = (int)ceil(low / chain->grid.dy);
    *last = (int)floor(high / chain->grid.dy);
    *first = MAX(*first, 0);
    *last = MIN(*last, chain->bitmap->window.bottom - 1);
    chain->first_row = MIN(chain->first_row, *first);
    chain->last_row = MAX(chain->last_row, *last);
}

static inline void add_disc(struct chain *chain, double x, double y)
{
    const double *restrict row_y = chain->ends;
    double *restrict left = left_ends(chain);
    double *restrict right = right_ends(chain);
    double square = chain->radius * chain->radius;
    int first;
    int last;
    reach_rows(chain, y - chain->radius, y + chain->radius, &first, &last);
#pragma omp simd
    for (int row = first; row <= last; row++) {
        double half = sqrt(fabs(square - (row_y[row] - y) * (row_y[row] - y)));
        double low = x - half;
        double high = x + half;
        left[row] = MIN(left[row], low);
        right[row] = MAX(right[row], high);
    }
}

/* One straight side of the band between two discs. It starts at x, y. */
static inline void add_side(struct chain *chain, double x, double y, double drop, double slope)
{
    double *left = left_ends(chain);
    double *right = right_ends(chain);
    double low = MIN(y, y + drop);
    double high = MAX(y, y + drop);
    int first;
    int last;
    reach_rows(chain, low, high, &first, &last);
    for (int row = first; row <= last; row++) {
        double crossing = x + (CLAMP(chain->ends[row], low, high) - y) * slope;
        left[row] = MIN(left[row], crossing);
        right[row] = MAX(right[row], crossing);
    }
}

HOT_LOOP void chain_add(struct chain *chain, const double from[2], const double to[2],
                        double radius)
{
    const struct grid *grid = &chain->grid;
    const double a[2] = { from[0] - grid_x(grid, 0), grid_y(grid, 0) - from[1] };
    const double b[2] = { to[0] - grid_x(grid, 0), grid_y(grid, 0) - to[1] };
    double run = b[0] - a[0];
    double drop = b[1] - a[1];
    radius += EDGE_TOLERANCE * MIN(grid->dx, grid->dy);
    if (!chain->is_open || a[0] != chain->tip[0] || a[1] != chain->tip[1] || radius != chain->radius
        || drop * chain->drop < 0) {
        chain_flush(chain);
        chain->is_open = true;
        chain->radius = radius;
        chain->drop = 0;
        chain->first_row = INT_MAX;
        chain->last_row = INT_MIN;
        add_disc(chain, a[0], a[1]);
    }
    add_disc(chain, b[0], b[1]);
    chain->tip[0] = b[0];
    chain->tip[1] = b[1];
    if (fabs(drop) < 1e-9 * grid->dy)
        return;
    chain->drop = drop;
    double scale = radius / sqrt(run * run + drop * drop);
    add_side(chain, a[0] + scale * drop, a[1] - scale * run, drop, run / drop);
    add_side(chain, a[0] - scale * drop, a[1] + scale * run, drop, run / drop);
}

void chain_free(struct chain *chain)
{
    free(chain->ends);
}
