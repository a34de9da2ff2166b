#include "timing/laser.h"

#include "timing/baseline.h"
#include "timing/recipe.h"
#include "timing/report.h"

struct laser_timing {
    struct stack_reader *reader;
    const struct reporter *reporter;
    struct vat_job job;
    struct vat_job alone;
    struct hatch_request recipe;
    struct tool finest; /* in the stack's unit */
    struct planner planner;
    struct page page;
};

static bool add_stack(struct laser_timing *timing, struct error *err)
{
    struct vat_job *job = &timing->job;
    bool is_end = false;
    bool ok = true;
    while (ok && (ok = stack_read(timing->reader, &timing->page, &is_end, err)) && !is_end)
        ok = vat_add_page(job, &timing->page, err);
    if (!ok || !vat_finish(job, err))
        return false;
    if (job->bare_page > 0)
        report_warning(timing->reporter,
                       "%s: page %d has something solid but no paths, so it is not printed",
                       stack_name(timing->reader), job->bare_page);
    if (job->scan.misfit_page > 0)
        report_warning(
            timing->reporter,
            "%s: page %d is hatched for a beam that %s lacks, so the emitters would refuse "
            "it; hatch with this --machine",
            stack_name(timing->reader), job->scan.misfit_page, job->scan.machine->profile.name);
    return true;
}

/* The solid of a hybrid page is gone, so the laser keeps its paths and fills the mask as well. */
static bool fill_mask_by_laser(struct laser_timing *timing, struct error *err)
{
    struct page *page = &timing->page;
    struct hatch_style style;
    if (!hatch_choose_style(&timing->recipe, &page->layer,
                            stack_header(timing->reader)->bounds.low[2], &timing->finest, &style,
                            err)
        || !planner_hatch(&timing->planner, page, &style, &page->paths, err))
        return false;
    page->keys.size = 0;
    return vat_add_page(&timing->alone, page, err);
}

static bool time_without_projector(struct laser_timing *timing, struct error *err)
{
    timing->recipe.contours = 0;
    timing->recipe.fill = FILL_LINES;
    bool is_end = false;
    bool ok = stack_rewind(timing->reader, err);
    while (ok && (ok = stack_read(timing->reader, &timing->page, &is_end, err)) && !is_end)
        ok = fill_mask_by_laser(timing, err);
    return ok && vat_finish(&timing->alone, err);
}

/* With no keys the section is not carved, and so it is recoated. */
static bool add_section(void *context, struct page *section, struct error *err)
{
    section->keys.size = 0;
    return vat_add_page(context, section, err);
}

static bool time_with_finest(struct laser_timing *timing, struct error *err)
{
    struct vat_job *alone = &timing->alone;
    const struct section_sink sink = { alone, add_section, timing->reporter };
    if (!baseline_hatch(timing->reader, &timing->finest, &timing->recipe, &sink, err)
        || !vat_finish(alone, err))
        return false;
    scan_add_textures_of(&alone->scan, &timing->job.scan);
    alone->seconds += timing->job.scan.textures.seconds;
    return true;
}

static bool uses_only(const struct scan *scan, const struct tool *tool)
{
    for (int i = 0; i < scan->tools.count; i++) {
        if (scan->costs[i].paths > 0 && tool != &scan->tools.items[i])
            return false;
    }
    return true;
}

static bool time_alone(struct laser_timing *timing, const struct vat_job **alone, struct error *err)
{
    const struct scan *scan = &timing->job.scan;
    bool is_carved = stack_is_carved(timing->reader);
    struct tool planned = { .height = stack_first_layer(timing->reader)->dz };
    if (is_carved && !baseline_find_finest(timing->reader, &planned, err))
        return false;
    const struct tool *beam = scan_nearest_beam(scan, planned.width);
    if (!beam)
        return FAIL(err, "the machine has no plain beam");
    timing->finest = *beam;
    timing->finest.width /= scan->scale;
    timing->finest.height = planned.height;
    timing->alone.scan.forced = (int)(beam - scan->tools.items);
    timing->recipe = recipe_recall(stack_header(timing->reader));
    timing->recipe.is_for_laser = true;
    *alone = &timing->alone;
    if (stack_is_hybrid(timing->reader))
        return time_without_projector(timing, err);
    if (!is_carved && uses_only(scan, beam)) {
        *alone = &timing->job;
        return true;
    }

    /* A spacing that was chosen for a wider beam shrinks with it. */
    if (!is_carved)
        timing->recipe.spacing.value *= beam->width / scan->tools.items[scan->tool_in_place].width;
    return time_with_finest(timing, err);
}

static struct time_sheet sheet_of(const struct vat_job *job)
{
    struct time_sheet sheet = {
        .machine = job->scan.machine,
        .tools = &job->scan.tools,
        .scale = job->scan.scale,
        .block_count = 1,
        .cost.seconds = job->seconds,
        .vat = job,
    };
    for (int i = 0; i < MOST_TOOLS; i++)
        sheet.cost.tools[i] = job->scan.costs[i];
    return sheet;
}

static void report(struct laser_timing *timing, const struct timing_request *request,
                   struct bytes *text)
{
    struct error err = { 0 };
    const struct vat_job *alone = &timing->alone;
    bool has_gain = !request->skips_gain && time_alone(timing, &alone, &err);
    if (!has_gain && !request->skips_gain)
        baseline_warn_of_failure(timing->reader, &err, timing->reporter);
    struct time_sheet sheet = sheet_of(&timing->job);
    struct time_sheet baseline = sheet_of(alone);
    timing_report(&sheet, has_gain ? &baseline : NULL, stack_first_layer(timing->reader)->unit,
                  request->wants_json, text);
}

bool laser_time(struct stack_reader *reader, const struct machine *machine,
                const struct timing_request *request, const struct reporter *reporter,
                struct bytes *text, struct error *err)
{
    struct laser_timing timing = { .reader = reader, .reporter = reporter };
    enum unit unit = stack_first_layer(reader)->unit;
    timing.job.bottom = stack_header(reader)->bounds.low[2];
    double speed = unit_convert(length_in(request->speed, unit), unit, UNIT_MICRON);
    bool ok = scan_start(&timing.job.scan, machine, unit, request->forced_tool, speed, err)
              && scan_start(&timing.alone.scan, machine, unit, NULL, speed, err)
              && add_stack(&timing, err);
    if (ok)
        report(&timing, request, text);
    vat_free(&timing.job);
    vat_free(&timing.alone);
    planner_free(&timing.planner);
    page_free(&timing.page);
    return ok;
}
