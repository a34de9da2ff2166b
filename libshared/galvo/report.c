#include "galvo/report.h"

#include "base/json.h"
#include "base/point.h"
#include "galvo/model.h"

/* At the nodes, of the angles that the drift has changed. */
static double largest_drift(const struct calibration *calibration)
{
    double largest = 0;
    for (int node = 0; node < galvo_grid_size(&calibration->grid); node++) {
        const double *angles = calibration->grid.nodes[node].angles;
        double moved[2];
        projective_apply(&calibration->drift, angles, moved);
        largest = fmax(largest, point_distance(angles, moved));
    }
    return largest;
}

static void text_row(struct bytes *out, const char *label, const struct residual_list *list)
{
    if (list->count == 0)
        return;
    bytes_printf(out, "%-24s %10.3g %10.3g   (%g, %g)", label, list->rms, list->largest,
                 list->worst.place[0], list->worst.place[1]);
    if (list->worst.line)
        bytes_printf(out, ", line %d", list->worst.line);
    bytes_append_text(out, "\n");
}

void galvo_report_text(const struct residuals *residuals, struct bytes *out)
{
    const struct calibration *calibration = residuals->calibration;
    double low[2];
    double high[2];
    calibration_area(calibration, low, high);
    bytes_printf(out, "%s, %d x %d points, x from %g to %g, y from %g to %g\n",
                 galvo_model_names[calibration->model], calibration->grid.counts[0],
                 calibration->grid.counts[1], low[0], high[0], low[1], high[1]);
    if (largest_drift(calibration) > 0)
        bytes_printf(out, "drift has moved the angles by up to %.4g\n", largest_drift(calibration));
    bytes_printf(out, "\n%-24s %10s %10s   %s\n", "in the unit of x and y", "rms", "worst", "at");
    text_row(out, "distortion", &residuals->distortion);
    text_row(out, "each point left out", &residuals->left_out);
    text_row(out, "bilinear against cubic", &residuals->models);
    text_row(out, "check points", &residuals->checks);
}

static void json_list(struct json *json, const char *key, const struct residual_list *list,
                      bool lists_points)
{
    if (list->count == 0) {
        json_string(json, key, NULL);
        return;
    }
    json_open_object(json, key);
    json_number(json, "rms", list->rms);
    json_number(json, "worst", list->largest);
    json_numbers(json, "worst_at", list->worst.place, 2);
    if (lists_points) {
        json_open_array(json, "points");
        for (int i = 0; i < list->count; i++) {
            const struct residual *item = &list->items[i];
            const double row[] = { item->place[0], item->place[1], item->offset[0],
                                   item->offset[1] };
            json_numbers(json, NULL, row, 4);
        }
        json_close_array(json);
    }
    json_close_object(json);
}

void galvo_report_json(const struct residuals *residuals, struct bytes *out)
{
    const struct calibration *calibration = residuals->calibration;
    const struct galvo_grid *grid = &calibration->grid;
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "model", galvo_model_names[calibration->model]);
    json_numbers(&json, "x", grid->lines[0], grid->counts[0]);
    json_numbers(&json, "y", grid->lines[1], grid->counts[1]);
    json_number(&json, "drift", largest_drift(calibration));
    json_list(&json, "distortion", &residuals->distortion, true);
    json_list(&json, "left_out", &residuals->left_out, true);
    json_list(&json, "bilinear_against_cubic", &residuals->models, false);
    json_list(&json, "checks", &residuals->checks, true);
    json_close_object(&json);
}
