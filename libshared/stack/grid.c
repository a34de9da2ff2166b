#include "stack/grid.h"

#include <math.h>

#include "base/array.h"
#include "base/number.h"

bool grid_check_size(double width, double height, struct error *err)
{
    if (width <= GRID_LONGEST_SIDE && height <= GRID_LONGEST_SIDE
        && width * height <= GRID_MOST_PIXELS)
        return true;
    return FAIL(err,
                "a page of %.10g x %.10g pixels is beyond the limit of %d a side or 2^32 in all",
                width, height, GRID_LONGEST_SIDE);
}

bool pitches_agree(double a, double b, int count)
{
    return fabs(a - b) * count <= GRID_TOLERANCE * a;
}

bool grid_offset(const struct grid *outer, const struct grid *inner, int *column, int *row)
{
    double columns = (inner->x0 - outer->x0) / outer->dx;
    double rows = (outer->y0 - inner->y0) / outer->dy;
    *column = (int)CLAMP(round(columns), -1e9, 1e9);
    *row = (int)CLAMP(round(rows), -1e9, 1e9);
    return pitches_agree(outer->dx, inner->dx, inner->width)
           && pitches_agree(outer->dy, inner->dy, inner->height)
           && fabs(columns - round(columns)) <= GRID_TOLERANCE
           && fabs(rows - round(rows)) <= GRID_TOLERANCE;
}

bool grid_equal(const struct grid *a, const struct grid *b)
{
    int column;
    int row;
    return a->width == b->width && a->height == b->height && grid_offset(a, b, &column, &row)
           && column == 0 && row == 0;
}

struct grid grid_padded(const struct grid *grid, int left, int top, int right, int bottom)
{
    struct grid padded = *grid;
    padded.x0 = number_tidy(grid->x0 - left * grid->dx);
    padded.y0 = number_tidy(grid->y0 + top * grid->dy);
    padded.width += left + right;
    padded.height += top + bottom;
    return padded;
}

bool grid_unite(struct grid *grid, const struct grid *other, struct error *err)
{
    int column;
    int row;
    if (!grid_offset(grid, other, &column, &row))
        return FAIL(err,
                    "its pixels (%g x %g from %g, %g) do not line up with the other stack's "
                    "(%g x %g from %g, %g); slice it with stl2ldni --like",
                    other->dx, other->dy, other->x0, other->y0, grid->dx, grid->dy, grid->x0,
                    grid->y0);
    *grid = grid_padded(grid, MAX(-column, 0), MAX(-row, 0),
                        MAX(column + other->width - grid->width, 0),
                        MAX(row + other->height - grid->height, 0));
    return grid_check_size(grid->width, grid->height, err);
}
