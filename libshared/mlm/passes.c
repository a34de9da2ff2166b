#include "mlm/passes.h"

#include "base/array.h"

enum {
    MOST_STEPS_PER_LAYER = 32
};

/* The share of the surface error that may be spent sideways, and as much again in z. */
static double error_per_axis(const struct mlm_request *request, enum unit unit)
{
    return length_in(request->surface_error, unit) * M_SQRT1_2;
}

static bool check_input(const struct mlm_request *request, const struct tools *tools,
                        const struct layer *input, struct error *err)
{
    double pixel = fmax(input->grid.dx, input->grid.dy);
    double error = length_in(request->surface_error, input->unit);
    const struct tool *finest = &tools->items[tools->count - 1];
    const char *unit = unit_name(input->unit);
    for (const struct tool *tool = tools->items; tool <= finest; tool++) {
        if (tool->width < pixel * (1 - GRID_TOLERANCE))
            return FAIL(err,
                        "its pixels (%g %s) are wider than the voxel %s (%g); slice finer, and "
                        "check --unit",
                        pixel, unit, tool->name, tool->width);
        if (tool->width > 1e4 * pixel || tool->height > 1e4 * input->dz
            || tool->height < input->dz / 100)
            return FAIL(
                err,
                "the voxel %s (%g x %g %s) is out of all scale with its pitch; check the units",
                tool->name, tool->width, tool->height, unit);
    }
    if (request->is_subtractive && tools->count < 2)
        return FAIL_MISUSE(err,
                           "--subtractive needs two voxels or more: one to add and one to remove");
    if ((request->plain_box_count > 0 || request->plain_stack_path) && tools->count < 2)
        return FAIL_MISUSE(err, "--no-detail and --no-detail-in need two voxels or more; with one, "
                                "nothing would print there");
    if (!request->surface_error.is_given)
        return true;
    if (request->is_subtractive)
        return FAIL_MISUSE(err,
                           "--subtractive cannot keep to the error of --adaptive; leave one out");
    if (error < fmax(pixel, input->dz) * (1 - GRID_TOLERANCE))
        return FAIL(err,
                    "its voxels are larger than the surface error; slice with --pixel and --layer "
                    "of %g or less",
                    error);
    return error * MOST_STEPS_PER_LAYER >= finest->height
           || FAIL_MISUSE(err, "--adaptive must be at least 1/%d of the finest voxel's height",
                          MOST_STEPS_PER_LAYER);
}

static struct pass first_pass(const struct mlm_request *request, const struct tools *tools,
                              int index, const struct layer *input)
{
    const struct tool *tool = &tools->items[index];
    const struct tool *finest = &tools->items[tools->count - 1];
    double pixel = fmax(input->grid.dx, input->grid.dy);
    bool is_adaptive = request->surface_error.is_given;
    struct pass pass = {
        .tool = tool,
        .removes = request->is_subtractive && index > 0,
        .overprints = request->is_subtractive && index == 0,
        .is_finest = tool == finest,
        .samples_middle = tool == finest && !is_adaptive,
        .sliver = fmax(finest->width / 4, 1.5 * pixel),
        .attachment = tool->width / 2,
    };

    if (pass.is_finest && !pass.removes)
        pass.thinnest = request->thinnest.is_given ? length_in(request->thinnest, input->unit)
                                                   : tool->width / 2;
    if (is_adaptive)
        pass.sliver = fmin(pass.sliver, error_per_axis(request, input->unit));
    if (request->sliver.is_given)
        pass.sliver = length_in(request->sliver, input->unit);
    if (!pass.is_finest)
        pass.sliver = fmax(pass.sliver, tool->width / 4);
    if (request->attachment.is_given)
        pass.attachment = length_in(request->attachment, input->unit);
    return pass;
}

static bool add_pass(struct passes *passes, const struct pass *pass, struct error *err)
{
    if (!ARRAY_RESERVE(passes->items, passes->capacity, (size_t)passes->count + 1))
        return FAIL_MEMORY(err);
    passes->items[passes->count++] = *pass;
    return true;
}

/*
 * Halves first, then quarters and so on, so that each prints only what those before it left. The
 * last step and the allowance together stay within the error.
 */
static bool add_shifted_passes(struct passes *passes, struct pass pass, double error,
                               struct error *err)
{
    double height = pass.tool->height;
    int most_steps = 1;
    while (height / most_steps > error)
        most_steps *= 2;
    pass.sliver = fmax(pass.sliver, error);
    pass.z_allowance = error - height / most_steps;
    pass.thinnest = 0;
    if (!pass.is_finest) {
        /* A coarser tool goes back only for what would take the next one a layer or more. */
        double next_height = pass.tool[1].height;
        most_steps = (int)fmin(height / next_height + GRID_TOLERANCE, MOST_STEPS_PER_LAYER);
        pass.z_allowance = fmax(error, next_height / 2);
    }
    for (int steps = 2; steps <= most_steps; steps *= 2) {
        for (int step = 1; step < steps; step += 2) {
            pass.shift = (double)step / steps;
            if (!add_pass(passes, &pass, err))
                return false;
        }
    }
    return true;
}

bool passes_plan(const struct mlm_request *request, const struct tools *tools,
                 const struct layer *input, struct passes *passes, struct error *err)
{
    if (!check_input(request, tools, input, err))
        return false;
    double error = error_per_axis(request, input->unit);
    for (int i = 0; i < tools->count; i++) {
        struct pass pass = first_pass(request, tools, i, input);
        if (!add_pass(passes, &pass, err)
            || (error > 0 && !add_shifted_passes(passes, pass, error, err)))
            return false;
    }
    return true;
}
