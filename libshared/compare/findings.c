#include "compare/findings.h"

#include "base/json.h"
#include "base/number.h"

#define ROUNDING 1e-12 /* a figure that is just at its limit meets it */

struct figures {
    double design; /* these five count voxels */
    double print;
    double missing;
    double excess;
    double core;
    double voxel_volume;
    double filled;
    double excess_share;
    double iou;
};

static struct figures figures_of(const struct comparison *comparison)
{
    const uint64_t *voxels = comparison->tally.voxels;
    const struct layer *first = &comparison->first;
    double shared = (double)voxels[VERDICT_SHARED];
    struct figures figures = {
        .design = shared + (double)(voxels[VERDICT_MISSING] + voxels[VERDICT_MISSING_IN_SKIN]),
        .print = shared + (double)(voxels[VERDICT_EXCESS] + voxels[VERDICT_EXCESS_IN_SKIN]),
        .missing = (double)voxels[VERDICT_MISSING],
        .excess = (double)voxels[VERDICT_EXCESS],
        .core = (double)comparison->tally.core,
        .voxel_volume = first->grid.dx * first->grid.dy * first->dz,
    };
    figures.filled = (figures.design - figures.missing) / figures.design;
    figures.excess_share = figures.excess / figures.design;
    figures.iou = shared / (figures.design + figures.print - shared);
    return figures;
}

const struct farthest *comparison_worst(const struct comparison *comparison)
{
    return comparison->excess.distance > comparison->missing.distance ? &comparison->excess
                                                                      : &comparison->missing;
}

static struct bytes *next_fault(struct bytes *faults)
{
    if (faults->size > 0)
        bytes_append_text(faults, "; ");
    return faults;
}

bool comparison_judge(const struct comparison *comparison, const struct compare_limits *limits,
                      struct error *err)
{
    struct figures figures = figures_of(comparison);
    double error = comparison_worst(comparison)->distance;
    double max_error = length_in(limits->max_error, comparison->first.unit);
    double filled_by_nothing = (figures.design - figures.core) / figures.design;
    struct bytes faults = { 0 };
    if (limits->min_filled > 0 && filled_by_nothing >= limits->min_filled)
        bytes_printf(next_fault(&faults),
                     "the skin leaves %.3g%% of the design, so even an empty print would meet "
                     "--min-filled; use a thinner skin",
                     100 * figures.core / figures.design);
    if (figures.filled < limits->min_filled * (1 - ROUNDING))
        bytes_printf(next_fault(&faults), "filled %.9g is below %.9g", figures.filled,
                     limits->min_filled);
    if (figures.excess_share > limits->max_excess * (1 + ROUNDING))
        bytes_printf(next_fault(&faults), "excess %.6g is above %.9g", figures.excess_share,
                     limits->max_excess);
    if (figures.iou < limits->min_iou * (1 - ROUNDING))
        bytes_printf(next_fault(&faults), "IoU %.9g is below %.9g", figures.iou, limits->min_iou);
    if (limits->max_error.is_given && error > max_error * (1 + ROUNDING))
        bytes_printf(next_fault(&faults), "the largest error %.6g is above %.6g %s", error,
                     max_error, unit_name(comparison->first.unit));
    bool ok =
        bytes_check(&faults, err) && (faults.size == 0 || FAIL(err, "%s", bytes_text(&faults)));
    bytes_free(&faults);
    return ok;
}

/* Rounded down, so that only a perfect share reads as 1. */
static double shown_share(double share)
{
    return floor(share * 1e6 + 1e-7) / 1e6;
}

void comparison_to_text(const struct comparison *comparison, struct bytes *out)
{
    struct figures figures = figures_of(comparison);
    const char *unit = unit_name(comparison->first.unit);
    double volume = figures.voxel_volume;
    bytes_printf(out, "design   %.6g %s^3\n", figures.design * volume, unit);
    bytes_printf(out, "print    %.6g %s^3\n", figures.print * volume, unit);
    if (comparison->skin > 0)
        bytes_printf(out, "skin     %g %s, which leaves %.4g%% of the design\n", comparison->skin,
                     unit, 100 * figures.core / figures.design);
    bytes_printf(out, "missing  %.6g %s^3, %.4g%% of the design\n", figures.missing * volume, unit,
                 100 * figures.missing / figures.design);
    bytes_printf(out, "excess   %.6g %s^3, %.4g%% of the design\n", figures.excess * volume, unit,
                 100 * figures.excess_share);
    bytes_printf(out, "filled   %.6f\n", shown_share(figures.filled));
    bytes_printf(out, "iou      %.6f\n", shown_share(figures.iou));

    const struct farthest *worst = comparison_worst(comparison);
    if (worst->distance == 0)
        bytes_printf(out, "error    0 %s\n", unit);
    else if (isinf(worst->distance))
        bytes_append_text(out, "error    without end: the print is empty\n");
    else
        bytes_printf(out, "error    %.6g %s at most, %s at x %.9g, y %.9g, z %.9g\n",
                     worst->distance, unit, worst == &comparison->missing ? "missing" : "excess",
                     worst->place[0], worst->place[1], worst->place[2]);
}

void comparison_to_json(const struct comparison *comparison, bool passes, struct bytes *out)
{
    struct figures figures = figures_of(comparison);
    double volume = figures.voxel_volume;
    const struct farthest *worst = comparison_worst(comparison);
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "unit", unit_name(comparison->first.unit));
    json_number(&json, "skin", comparison->skin);
    json_number(&json, "design_volume", number_tidy(figures.design * volume));
    json_number(&json, "print_volume", number_tidy(figures.print * volume));
    json_number(&json, "core_volume", number_tidy(figures.core * volume));
    json_number(&json, "missing_volume", number_tidy(figures.missing * volume));
    json_number(&json, "excess_volume", number_tidy(figures.excess * volume));
    json_number(&json, "missing_voxels", figures.missing);
    json_number(&json, "excess_voxels", figures.excess);
    json_number(&json, "filled", figures.filled);
    json_number(&json, "excess", figures.excess_share);
    json_number(&json, "iou", figures.iou);
    json_number(&json, "max_error", worst->distance);
    if (worst->distance > 0) {
        json_string(&json, "max_error_kind", worst == &comparison->missing ? "missing" : "excess");
        json_numbers(&json, "max_error_at", worst->place, 3);
    } else {
        json_string(&json, "max_error_kind", NULL);
        json_string(&json, "max_error_at", NULL);
    }
    json_number(&json, "max_missing_error", comparison->missing.distance);
    json_number(&json, "max_excess_error", comparison->excess.distance);
    json_bool(&json, "passed", passes);
    json_close_object(&json);
}
