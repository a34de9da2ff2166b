#include "galvo/calibration.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/hot.h"
#include "galvo/model.h"
#include "galvo/spline.h"

/* A place on the edge, once converted between units, may miss it by this share of the area. */
#define EDGE_SLACK 1e-9

const char *const galvo_model_names[] = { "bilinear", "cubic", NULL };

bool calibration_new(struct calibration **calibration, struct error *err)
{
    *calibration = calloc(1, sizeof **calibration);
    if (!*calibration)
        return FAIL_MEMORY(err);
    (*calibration)->drift = PROJECTIVE_IDENTITY;
    return true;
}

void calibration_free(struct calibration *calibration)
{
    if (!calibration)
        return;
    free(calibration->grid.nodes);
    free(calibration->cells);
    free(calibration);
}

/* Four planes of one value a node: an angle, its slope along x, along y, and along both. */
static void find_slopes(const struct galvo_grid *grid, int angle, double *planes)
{
    int size = galvo_grid_size(grid);
    int columns = grid->counts[0];
    for (int node = 0; node < size; node++)
        planes[node] = grid->nodes[node].angles[angle];
    for (int first = 0; first < size; first += columns)
        spline_slopes(grid->lines[0], columns, planes + first, 1, planes + size + first);
    for (int plane = 0; plane < 2; plane++) {
        for (int column = 0; column < columns; column++) {
            double *values = planes + plane * size + column;
            spline_slopes(grid->lines[1], grid->counts[1], values, columns, values + 2 * size);
        }
    }
}

static void make_piece(double terms[4], int order, double width)
{
    if (order == 4)
        spline_piece(terms, width);
    else
        terms[1] = (terms[1] - terms[0]) / width;
}

static void make_cell(const struct galvo_grid *grid, const double *planes, int node, int order,
                      int angle, angle_pair *cell)
{
    int column = node % grid->counts[0];
    int row = node / grid->counts[0];
    double terms[4][4];
    for (int j = 0; j < 4; j++) {
        for (int i = 0; i < 4; i++) {
            int plane = i / 2 + 2 * (j / 2);
            int corner = node + i % 2 + j % 2 * grid->counts[0];
            terms[j][i] = planes[plane * galvo_grid_size(grid) + corner];
        }
        make_piece(terms[j], order, grid->lines[0][column + 1] - grid->lines[0][column]);
    }
    for (int i = 0; i < order; i++) {
        double along_y[4] = { terms[0][i], terms[1][i], terms[2][i], terms[3][i] };
        make_piece(along_y, order, grid->lines[1][row + 1] - grid->lines[1][row]);
        for (int j = 0; j < order; j++)
            cell[order * j + i][angle] = along_y[j];
    }
}

bool calibration_prepare(struct calibration *calibration, struct error *err)
{
    const struct galvo_grid *grid = &calibration->grid;
    calibration_area(calibration, calibration->low, calibration->high);
    for (int axis = 0; axis < 2; axis++) {
        double span = calibration->high[axis] - calibration->low[axis];
        calibration->low[axis] -= EDGE_SLACK * span;
        calibration->high[axis] += EDGE_SLACK * span;
        calibration->cells_per_unit[axis] = (grid->counts[axis] - 1) / span;
    }

    calibration->has_drift = false;
    for (size_t i = 0; i < COUNT_OF(calibration->drift.terms); i++)
        calibration->has_drift |= calibration->drift.terms[i] != PROJECTIVE_IDENTITY.terms[i];

    /* A cell has the index of its low corner, so those of the last row and column are not used. */
    int size = galvo_grid_size(grid);
    int order = calibration->model == GALVO_CUBIC ? 4 : 2;
    free(calibration->cells);
    calibration->cells = array_new((size_t)size * order * order, sizeof(angle_pair));
    double *planes = array_new((size_t)size * 4, sizeof *planes);
    bool ok = calibration->cells && planes;
    for (int angle = 0; ok && angle < 2; angle++) {
        find_slopes(grid, angle, planes);
        for (int node = 0; node < size - grid->counts[0]; node++) {
            if ((node + 1) % grid->counts[0] != 0)
                make_cell(grid, planes, node, order, angle,
                          calibration->cells + node * order * order);
        }
    }
    free(planes);
    return ok || FAIL_MEMORY(err);
}

void calibration_area(const struct calibration *calibration, double low[2], double high[2])
{
    const struct galvo_grid *grid = &calibration->grid;
    for (int axis = 0; axis < 2; axis++) {
        low[axis] = grid->lines[axis][0];
        high[axis] = grid->lines[axis][grid->counts[axis] - 1];
    }
}

/* The guess is right if the lines are evenly spaced, and a few steps off if not. */
static inline int find_cell(const struct calibration *calibration, int axis, double place)
{
    const double *lines = calibration->grid.lines[axis];
    int last = calibration->grid.counts[axis] - 2;
    int cell = (int)((place - lines[0]) * calibration->cells_per_unit[axis]);
    cell = CLAMP(cell, 0, last);
    if (place >= lines[cell] && place < lines[cell + 1])
        return cell;
    while (place < lines[cell] && cell > 0)
        cell--;
    while (place >= lines[cell + 1] && cell < last)
        cell++;
    return cell;
}

static inline angle_pair cubic(const angle_pair terms[4], double t)
{
    return terms[0] + terms[1] * t + (terms[2] + terms[3] * t) * (t * t);
}

/* The angles before any drift, from the cell that holds `inside`. */
static inline void evaluate(const struct calibration *calibration, const double inside[2],
                            const double place[2], double angles[2])
{
    const struct galvo_grid *grid = &calibration->grid;
    int column = find_cell(calibration, 0, inside[0]);
    int row = find_cell(calibration, 1, inside[1]);
    int node = row * grid->counts[0] + column;
    double x = place[0] - grid->lines[0][column];
    double y = place[1] - grid->lines[1][row];
    angle_pair pair;
    if (calibration->model == GALVO_CUBIC) {
        const angle_pair *cell = calibration->cells + 16 * node;
        const angle_pair along_y[4] = { cubic(cell, x), cubic(cell + 4, x), cubic(cell + 8, x),
                                        cubic(cell + 12, x) };
        pair = cubic(along_y, y);
    } else {
        const angle_pair *cell = calibration->cells + 4 * node;
        pair = cell[0] + cell[1] * x + (cell[2] + cell[3] * x) * y;
    }
    angles[0] = pair[0];
    angles[1] = pair[1];
}

HOT_LOOP bool calibration_map(const struct calibration *calibration, const double place[2],
                              double angles[2])
{
    for (int axis = 0; axis < 2; axis++) {
        if (!(place[axis] >= calibration->low[axis] && place[axis] <= calibration->high[axis]))
            return false;
    }
    evaluate(calibration, place, place, angles);
    if (calibration->has_drift)
        projective_apply(&calibration->drift, angles, angles);
    return true;
}

void calibration_extend(const struct calibration *calibration, const double place[2],
                        double angles[2])
{
    double inside[2];
    for (int axis = 0; axis < 2; axis++)
        inside[axis] = CLAMP(place[axis], calibration->low[axis], calibration->high[axis]);
    evaluate(calibration, inside, place, angles);
    projective_apply(&calibration->drift, angles, angles);
}

bool calibration_drift_is_sound(const struct calibration *calibration)
{
    const struct galvo_grid *grid = &calibration->grid;
    const struct projective *drift = &calibration->drift;
    double first = projective_divisor(drift, grid->nodes[0].angles);
    for (int node = 0; node < galvo_grid_size(grid); node++) {
        if (!(projective_divisor(drift, grid->nodes[node].angles) * first > 0))
            return false;
    }
    return projective_determinant(drift) != 0;
}
