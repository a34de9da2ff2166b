#include "cal/verdict.h"

#include <stdio.h>

#include "base/json.h"

/* Below this, a few per cent of drift in the resin or the lamp spoils the print. */
#define POOR_WINDOW 0.03

/* Light that stays below this share of `full` is spoilt by rounding. */
#define DIM_LIGHT 0.1

/* The paper's πN/2 for each half turn, where the part is N columns wide. */
static int ample_angles(const struct verdict *verdict, const struct cal_setup *setup)
{
    double columns = 2 * verdict->radius / setup->frames.du;
    return (int)ceil(M_PI * columns / 2) * (int)(setup->request->span / 180);
}

static const struct slice_score *worst_slice(const struct verdict *verdict)
{
    const struct slice_score *worst = NULL;
    for (size_t i = 0; i < verdict->slice_count; i++) {
        const struct slice_score *slice = &verdict->slices[i];
        if (slice->score.part > 0
            && (!worst || score_window(&slice->score) < score_window(&worst->score)))
            worst = slice;
    }
    return worst;
}

static void warn_of_window(const struct verdict *verdict, const struct cal_setup *setup,
                           const struct reporter *reporter)
{
    const struct score *total = &verdict->total;
    const struct slice_score *worst = worst_slice(verdict);
    if (!worst || (score_window(total) >= POOR_WINDOW && total->missing + total->excess == 0))
        return;
    char remedy[200];
    const char *other = setup->request->method == METHOD_BAND
                            ? "more --iterations or a higher --peak"
                            : "--method band";
    if (setup->request->method != METHOD_KELLY && total->brightest < DIM_LIGHT * setup->frames.full)
        snprintf(remedy, sizeof remedy, "%s, since the light uses only greys 0 to %d",
                 setup->has_machine && setup->exposure.turns == 1
                     ? "a lower intensity or a higher rpm"
                     : "a lower --peak",
                 curve_nearest_grey(setup->curve, total->brightest / setup->frames.full));
    else if (setup->frames.angles < ample_angles(verdict, setup))
        snprintf(remedy, sizeof remedy, "more angles (the pi N/2 rule gives --angles %d), or %s",
                 ample_angles(verdict, setup), other);
    else
        snprintf(remedy, sizeof remedy, "%s", other);
    if (score_window(total) <= 0)
        report_warning(reporter,
                       "%s: no threshold prints the part: at the curing dose %.0f of its %.0f "
                       "voxels are missing and %.0f others cure, worst at z = %g; try %s",
                       verdict->name, total->missing, total->part, total->excess, worst->z, remedy);
    else
        report_warning(reporter, "%s: the process window is poor, worst at z = %g; try %s",
                       verdict->name, worst->z, remedy);
}

void verdict_tell(const struct verdict *verdict, const struct cal_setup *setup,
                  const struct reporter *reporter)
{
    const struct score *total = &verdict->total;
    if (total->part == 0) {
        report_warning(reporter, "%s: it has nothing solid%s, so every frame is black",
                       verdict->name, setup->request->insert_path ? " outside the insert" : "");
        return;
    }
    report_note(reporter, "error rate %.3g, process window %.3f, speed figure %.3f",
                score_error_rate(total), score_window(total), score_speed(total));
    if (setup->has_machine)
        report_note(reporter, "expose for %.4g s: %d turn%s at %g rpm", setup->exposure.seconds,
                    setup->exposure.turns, setup->exposure.turns == 1 ? "" : "s",
                    setup->machine.axial.rpm);
    warn_of_window(verdict, setup, reporter);
}

static void write_score(struct json *json, const struct score *score)
{
    bool has_part = score->part > 0;
    json_number(json, "error_rate", score_error_rate(score));
    json_number(json, "window", has_part ? score_window(score) : NAN);
    json_number(json, "speed", has_part ? score_speed(score) : NAN);
    json_number(json, "voxels", score->part);
    json_number(json, "missing", score->missing);
    json_number(json, "excess", score->excess);
    json_number(json, "lowest_part_dose", has_part ? score->lowest_part : NAN);
    json_number(json, "highest_void_dose", score->highest_void);
    json_number(json, "highest_dose", score->highest);
    json_number(json, "iterations", score->iterations);
}

void verdict_to_json(const struct verdict *verdict, const struct cal_setup *setup,
                     struct bytes *out)
{
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "method", cal_method_names[setup->request->method]);
    json_string(&json, "optics", setup->frames.optics);
    json_string(&json, "unit", unit_name(verdict->unit));
    json_number(&json, "usable_diameter", 2 * setup->usable_radius);
    json_number(&json, "part_diameter", 2 * verdict->radius);
    json_number(&json, "angles", setup->frames.angles);
    json_number(&json, "ample_angles", ample_angles(verdict, setup));
    json_number(&json, "threshold", setup->frames.threshold);
    json_number(&json, "full", setup->frames.full);
    json_number(&json, "seconds", setup->has_machine ? setup->exposure.seconds : NAN);
    json_number(&json, "turns", setup->has_machine ? (double)setup->exposure.turns : NAN);
    write_score(&json, &verdict->total);
    json_open_array(&json, "slices");
    for (size_t i = 0; i < verdict->slice_count; i++) {
        json_open_object(&json, NULL);
        json_number(&json, "z", verdict->slices[i].z);
        write_score(&json, &verdict->slices[i].score);
        json_close_object(&json);
    }
    json_close_array(&json);
    json_close_object(&json);
}
