#include "galvo/residuals.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "galvo/model.h"

/* Turns an error of the angles into one of place, through the calibration's slopes there. */
static void to_offset(const struct calibration *calibration, const double place[2],
                      const double angles[2], const double right_angles[2], double offset[2])
{
    double slopes[2][2];
    for (int axis = 0; axis < 2; axis++) {
        double step = 1e-4 * (calibration->high[axis] - calibration->low[axis]);
        double sides[2][2];
        for (int side = 0; side < 2; side++) {
            double beside[2] = { place[0], place[1] };
            beside[axis] += side ? step : -step;
            calibration_extend(calibration, beside, sides[side]);
        }
        for (int angle = 0; angle < 2; angle++)
            slopes[angle][axis] = (sides[1][angle] - sides[0][angle]) / (2 * step);
    }
    double alpha = angles[0] - right_angles[0];
    double beta = angles[1] - right_angles[1];
    double determinant = slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0];
    offset[0] = (slopes[1][1] * alpha - slopes[0][1] * beta) / determinant;
    offset[1] = (slopes[0][0] * beta - slopes[1][0] * alpha) / determinant;
}

/* The same for angles that are the grid's, before any drift. */
static void grid_offset(const struct calibration *calibration, const double place[2],
                        const double angles[2], const double right_angles[2], double offset[2])
{
    struct calibration undrifted = *calibration;
    undrifted.drift = PROJECTIVE_IDENTITY;
    to_offset(&undrifted, place, angles, right_angles, offset);
}

void residuals_distortion(const struct residuals *residuals, const double place[2],
                          double offset[2])
{
    const struct calibration *calibration = residuals->calibration;
    double straight[2];
    double right[2];
    smooth_at(&residuals->affine, place, straight);
    projective_apply(&calibration->drift, straight, straight);
    calibration_extend(calibration, place, right);
    to_offset(calibration, place, straight, right, offset);
}

static bool make_room(struct residual_list *list, int count, struct error *err)
{
    list->items = array_new((size_t)count, sizeof *list->items);
    return list->items || FAIL_MEMORY(err);
}

static void summarise(struct residual_list *list)
{
    double sum = 0;
    for (int i = 0; i < list->count; i++) {
        double size = hypot(list->items[i].offset[0], list->items[i].offset[1]);
        sum += size * size;
        if (i == 0 || !(size <= list->largest)) {
            list->largest = size;
            list->worst = list->items[i];
        }
    }
    list->rms = sqrt(sum / MAX(list->count, 1));
}

static void judge_nodes(struct residuals *residuals)
{
    const struct galvo_grid *grid = &residuals->calibration->grid;
    struct smooth smooth;
    smooth_fit(&residuals->affine, grid, SMOOTH_AFFINE, NULL, 0);
    bool is_fitted = smooth_fit(&smooth, grid, SQUARES_MOST_TERMS, NULL, 0);
    for (int node = 0; node < galvo_grid_size(grid); node++) {
        struct residual residual = { 0 };
        galvo_grid_place(grid, node, residual.place);
        residuals_distortion(residuals, residual.place, residual.offset);
        residuals->distortion.items[residuals->distortion.count++] = residual;

        double miss[2];
        if (is_fitted && smooth_miss(&smooth, node, miss) > 0) {
            grid_offset(residuals->calibration, residual.place, (const double[2]){ 0, 0 }, miss,
                        residual.offset);
            residuals->left_out.items[residuals->left_out.count++] = residual;
        }
    }
}

/* The models differ most near the middles of the cells and of their sides. */
static bool compare_models(struct residuals *residuals, struct error *err)
{
    const struct galvo_grid *grid = &residuals->calibration->grid;
    if (galvo_grid_size(grid) == 4)
        return true;
    struct calibration models[2] = { *residuals->calibration, *residuals->calibration };
    bool ok = true;
    for (int model = 0; model < 2; model++) {
        models[model].model = (enum galvo_model)model;
        models[model].cells = NULL;
        ok = ok && calibration_prepare(&models[model], err);
    }
    for (int row = 0; ok && row < 2 * grid->counts[1] - 1; row++) {
        for (int column = 0; column < 2 * grid->counts[0] - 1; column++) {
            struct residual *residual = &residuals->models.items[residuals->models.count++];
            residual->place[0] =
                (grid->lines[0][column / 2] + grid->lines[0][(column + 1) / 2]) / 2;
            residual->place[1] = (grid->lines[1][row / 2] + grid->lines[1][(row + 1) / 2]) / 2;
            double bilinear[2];
            double cubic[2];
            calibration_extend(&models[GALVO_BILINEAR], residual->place, bilinear);
            calibration_extend(&models[GALVO_CUBIC], residual->place, cubic);
            to_offset(residuals->calibration, residual->place, bilinear, cubic, residual->offset);
        }
    }
    free(models[0].cells);
    free(models[1].cells);
    return ok;
}

static void judge_checks(struct residuals *residuals, const struct galvo_points *checks)
{
    for (int i = 0; i < checks->count; i++) {
        const struct galvo_point *point = &checks->items[i];
        struct residual residual = { { point->place[0], point->place[1] }, { 0 }, point->line };
        double mapped[2];
        calibration_extend(residuals->calibration, point->place, mapped);
        to_offset(residuals->calibration, point->place, mapped, point->angles, residual.offset);
        residuals->checks.items[residuals->checks.count++] = residual;
    }
}

bool residuals_find(struct residuals *residuals, const struct calibration *calibration,
                    const struct galvo_points *checks, struct error *err)
{
    int size = galvo_grid_size(&calibration->grid);
    residuals->calibration = calibration;
    if (!make_room(&residuals->distortion, size, err) || !make_room(&residuals->left_out, size, err)
        || !make_room(&residuals->models, 4 * size, err)
        || !make_room(&residuals->checks, checks->count, err) || !compare_models(residuals, err))
        return false;
    judge_nodes(residuals);
    judge_checks(residuals, checks);
    summarise(&residuals->distortion);
    summarise(&residuals->left_out);
    summarise(&residuals->models);
    summarise(&residuals->checks);
    return true;
}

void residuals_free(struct residuals *residuals)
{
    free(residuals->distortion.items);
    free(residuals->left_out.items);
    free(residuals->models.items);
    free(residuals->checks.items);
}
