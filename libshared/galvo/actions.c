#include "galvo/actions.h"

#include <stdlib.h>

#include "base/input.h"
#include "base/output.h"
#include "base/point.h"
#include "galvo/drift.h"
#include "galvo/model.h"
#include "galvo/report.h"
#include "galvo/wild.h"

/* A grid whose points miss each other by this share of its diagonal gets a warning. */
#define ROUGH_MISS 0.01

enum {
    LEAST_JUDGED_POINTS = 20 /* with fewer, a miss may be the scanner's own distortion */
};

struct work {
    struct calibration *calibration;
    struct galvo_points points;
    struct residuals residuals;
    struct bytes text;
};

static bool finish(struct work *work, bool ok)
{
    calibration_free(work->calibration);
    free(work->points.items);
    residuals_free(&work->residuals);
    bytes_free(&work->text);
    return ok;
}

static struct galvo_doubts doubts_of(const struct galvo_request *request)
{
    return (struct galvo_doubts){ input_name(request->table_path), request->keeps_wild,
                                  request->reporter };
}

static bool blame_table(const struct galvo_request *request, struct error *err)
{
    error_name_file(err, input_name(request->table_path));
    return false;
}

static bool save(const struct work *work, const struct galvo_request *request, struct error *err)
{
    struct bytes png = { 0 };
    bool ok = (!request->picture_path || galvo_report_picture(&work->residuals, &png, err))
              && output_save_with_picture(request->output_path, &work->text, request->picture_path,
                                          &png, err);
    bytes_free(&png);
    return ok;
}

static bool fit_grid(struct work *work, const struct galvo_request *request, struct error *err)
{
    struct galvo_grid *grid = &work->calibration->grid;
    struct galvo_doubts doubts = doubts_of(request);
    work->calibration->model = (enum galvo_model)request->model;
    return (galvo_grid_gather(grid, &work->points, err)
            && (galvo_check_wild(grid, err) || galvo_doubt(&doubts, err))
            && galvo_check_folds(grid, err) && calibration_prepare(work->calibration, err))
           || blame_table(request, err);
}

static void summarise_fit(const struct work *work, const struct galvo_request *request)
{
    const struct calibration *calibration = work->calibration;
    const struct galvo_grid *grid = &calibration->grid;
    const struct residual_list *left_out = &work->residuals.left_out;
    const char *name = input_name(request->table_path);
    for (int axis = 0; axis < 2 && calibration->model == GALVO_CUBIC; axis++) {
        if (grid->counts[axis] < 4)
            report_warning(request->reporter, "%s: with %d values of %c, the cubic is only a %s",
                           name, grid->counts[axis], "xy"[axis],
                           grid -> counts[axis] == 3 ? "parabola" : "line");
    }
    if (galvo_grid_size(grid) >= LEAST_JUDGED_POINTS && !request->keeps_wild
        && left_out->largest > ROUGH_MISS * point_distance(calibration->low, calibration->high))
        report_warning(request->reporter,
                       "%s: the angles are rough, most of all near (%g, %g); check the rows there",
                       name, left_out->worst.place[0], left_out->worst.place[1]);
    report_note(request->reporter,
                "%d x %d points, distortion up to %.3g; residuals when left out are %.2g rms, "
                "and %.2g at (%g, %g)",
                grid->counts[0], grid->counts[1], work->residuals.distortion.largest, left_out->rms,
                left_out->largest, left_out->worst.place[0], left_out->worst.place[1]);
}

bool galvo_run_fit(const struct galvo_request *request, struct error *err)
{
    struct work work = { 0 };
    const struct galvo_points no_checks = { 0 };
    if (!calibration_new(&work.calibration, err)
        || !galvo_points_read(&work.points, request->table_path, NULL, err)
        || !fit_grid(&work, request, err)
        || !residuals_find(&work.residuals, work.calibration, &no_checks, err))
        return finish(&work, false);
    calibration_write(work.calibration, &work.text);
    bool ok = save(&work, request, err);
    if (ok)
        summarise_fit(&work, request);
    return finish(&work, ok);
}

bool galvo_run_drift(const struct galvo_request *request, struct error *err)
{
    struct work work = { 0 };
    struct galvo_doubts doubts = doubts_of(request);
    bool ok =
        calibration_load(&work.calibration, request->calibration_path, err)
        && galvo_points_read(&work.points, request->table_path, work.calibration, err)
        && (galvo_drift(work.calibration, &work.points, &doubts, err) || blame_table(request, err));
    if (ok)
        calibration_write(work.calibration, &work.text);
    return finish(&work, ok && save(&work, request, err));
}

bool galvo_run_map(const struct galvo_request *request, struct error *err)
{
    struct work work = { 0 };
    bool ok = calibration_load(&work.calibration, request->calibration_path, err)
              && galvo_points_map(work.calibration, request->table_path, &work.text, err)
              && save(&work, request, err);
    return finish(&work, ok);
}

static bool meets_limit(const struct residual_list *checks, const struct galvo_request *request,
                        struct error *err)
{
    if (isnan(request->max_error) || checks->largest <= request->max_error)
        return true;
    error_set(err, "line %d: the beam misses (%g, %g) by %.3g, and --max-error is %g",
              checks->worst.line, checks->worst.place[0], checks->worst.place[1], checks->largest,
              request->max_error);
    return blame_table(request, err);
}

bool galvo_run_report(const struct galvo_request *request, struct error *err)
{
    struct work work = { 0 };
    if (!calibration_load(&work.calibration, request->calibration_path, err)
        || (request->table_path
            && !galvo_points_read(&work.points, request->table_path, work.calibration, err))
        || !residuals_find(&work.residuals, work.calibration, &work.points, err))
        return finish(&work, false);
    if (request->wants_json)
        galvo_report_json(&work.residuals, &work.text);
    else
        galvo_report_text(&work.residuals, &work.text);
    bool ok = save(&work, request, err) && meets_limit(&work.residuals.checks, request, err);
    return finish(&work, ok);
}
