#include "galvo/grid.h"

#include <stdlib.h>

#include "base/array.h"
#include "galvo/points.h"

/* Places this near, as a share of all that were measured, differ only by rounding. */
#define SAME_LINE 1e-7

static const char *const axis_names[] = { "x", "y" };

static int compare_numbers(const void *a, const void *b)
{
    double first = *(const double *)a;
    double second = *(const double *)b;
    return (first > second) - (first < second);
}

static bool find_lines(struct galvo_grid *grid, const struct galvo_points *points, int axis,
                       struct error *err)
{
    double *places = array_new((size_t)points->count, sizeof *places);
    if (!places)
        return FAIL_MEMORY(err);
    for (int i = 0; i < points->count; i++)
        places[i] = points->items[i].place[axis];
    qsort(places, (size_t)points->count, sizeof *places, compare_numbers);
    double slack = SAME_LINE * (places[points->count - 1] - places[0]);
    int count = 1;
    for (int i = 1; i < points->count; i++) {
        if (places[i] > places[count - 1] + slack)
            places[count++] = places[i];
    }
    grid->counts[axis] = count;
    for (int i = 0; i < MIN(count, GALVO_MOST_LINES); i++)
        grid->lines[axis][i] = places[i];
    free(places);
    if (count < 2)
        return FAIL(err, "every point has %s = %g; a grid needs two lines or more each way",
                    axis_names[axis], grid->lines[axis][0]);
    return count <= GALVO_MOST_LINES
           || FAIL(err, "has %d different values of %s, but a grid has at most %d lines each way",
                   count, axis_names[axis], GALVO_MOST_LINES);
}

static int line_of(const struct galvo_grid *grid, const struct galvo_point *point, int axis)
{
    int line = grid->counts[axis] - 1;
    while (grid->lines[axis][line] > point->place[axis])
        line--;
    return line;
}

static bool place_points(struct galvo_grid *grid, const struct galvo_points *points,
                         struct error *err)
{
    for (int i = 0; i < points->count; i++) {
        const struct galvo_point *point = &points->items[i];
        struct galvo_node *node =
            &grid->nodes[line_of(grid, point, 1) * grid->counts[0] + line_of(grid, point, 0)];
        if (node->line)
            return FAIL(err,
                        "line %d: the point (%g, %g) is repeated from line %d; correct one, or "
                        "keep only their mean",
                        point->line, point->place[0], point->place[1], node->line);
        *node = (struct galvo_node){ { point->angles[0], point->angles[1] }, point->line };
    }
    return true;
}

/* A slip in x or y makes a line with one point on it, where the others have many. */
static bool check_strays(const struct galvo_grid *grid, const struct galvo_points *points, int axis,
                         struct error *err)
{
    int sizes[GALVO_MOST_LINES] = { 0 };
    int fullest = 0;
    for (int i = 0; i < points->count; i++) {
        int size = ++sizes[line_of(grid, &points->items[i], axis)];
        fullest = MAX(fullest, size);
    }
    for (int i = 0; i < points->count && fullest > 2; i++) {
        const struct galvo_point *point = &points->items[i];
        if (sizes[line_of(grid, point, axis)] == 1)
            return FAIL(err,
                        "line %d: the point (%.12g, %.12g) is off the grid, since no other has its "
                        "%s; correct it, or add the missing points of its line",
                        point->line, point->place[0], point->place[1], axis_names[axis]);
    }
    return true;
}

static bool fail_missing(const struct galvo_grid *grid, int point_count, struct error *err)
{
    int missing = galvo_grid_size(grid) - point_count;
    if (missing > point_count)
        return FAIL(err,
                    "its %d points have %d values of x and %d of y, so they are no grid; measure "
                    "the angles at the places that galvocal pattern lists",
                    point_count, grid->counts[0], grid->counts[1]);
    int node = 0;
    while (grid->nodes[node].line)
        node++;
    double place[2];
    galvo_grid_place(grid, node, place);
    if (missing == 1)
        return FAIL(err, "the point (%g, %g) is missing from the %d x %d grid; measure it",
                    place[0], place[1], grid->counts[0], grid->counts[1]);
    return FAIL(err, "the point (%g, %g) and %d more are missing from the %d x %d grid", place[0],
                place[1], missing - 1, grid->counts[0], grid->counts[1]);
}

bool galvo_grid_gather(struct galvo_grid *grid, const struct galvo_points *points,
                       struct error *err)
{
    if (!find_lines(grid, points, 0, err) || !find_lines(grid, points, 1, err))
        return false;
    grid->nodes = array_new((size_t)galvo_grid_size(grid), sizeof *grid->nodes);
    if (!grid->nodes)
        return FAIL_MEMORY(err);
    if (!place_points(grid, points, err))
        return false;
    if (points->count == galvo_grid_size(grid))
        return true;
    return check_strays(grid, points, 0, err) && check_strays(grid, points, 1, err)
           && fail_missing(grid, points->count, err);
}
