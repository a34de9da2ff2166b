#include "timing/focus.h"

#include "carve/recoat.h"
#include "timing/baseline.h"
#include "timing/recipe.h"
#include "timing/report.h"

/* In microns a second: the galvo's in "Multiresolution Layered Manufacturing". */
#define ASSUMED_SPEED 10000.0

struct timing {
    struct stack_reader *reader;
    const struct machine *machine;
    const struct reporter *reporter;
    struct tool_request tools;
    struct gwl_job job;
    struct gwl_job alone;
};

static struct tool_request request_tools(const struct timing *timing,
                                         const struct timing_request *request)
{
    struct tool_request tools = { .forced = request->forced_tool };
    enum unit unit = stack_first_layer(timing->reader)->unit;
    if (request->speed.is_given)
        tools.speeds.items[tools.speeds.count++].value =
            unit_convert(length_in(request->speed, unit), unit, UNIT_MICRON);
    else if (!timing->machine)
        tools.speeds.items[tools.speeds.count++].value = ASSUMED_SPEED;
    return tools;
}

static bool measure(struct gwl_job *job, struct time_sheet *sheet, struct error *err)
{
    if (!gwl_job_finish(job, err))
        return false;
    *sheet = (struct time_sheet){
        .machine = job->toolset.machine,
        .tools = &job->toolset.tools,
        .scale = job->scale,
        .block_count = job->block_count,
    };
    return job_cost_measure(job, &sheet->cost, err);
}

/* Whether the stack is not carved, and is written with the finest tool already. */
static bool is_own_baseline(const struct timing *timing, const struct time_sheet *sheet)
{
    if (stack_is_carved(timing->reader))
        return false;
    for (int i = 0; timing->machine && i + 1 < sheet->tools->count; i++) {
        if (sheet->cost.tools[i].paths > 0)
            return false;
    }
    return true;
}

static struct tool take_machine_finest(const struct gwl_job *job, struct hatch_request *recipe)
{
    const struct tools *tools = &job->toolset.tools;
    struct tool finest = tools->items[tools->count - 1];

    /* A spacing that was chosen for the wider tool shrinks with the voxel. */
    recipe->spacing.value *= finest.width / tools->items[job->sheets.items[0].tool].width;
    finest.width /= job->scale;
    finest.height /= job->scale;
    return finest;
}

static bool add_section(void *job, struct page *section, struct error *err)
{
    return gwl_job_add_page(job, section, err);
}

static bool time_alone(struct timing *timing, struct time_sheet *sheet, struct error *err)
{
    struct stack_reader *reader = timing->reader;
    const struct section_sink sink = { &timing->alone, add_section, timing->reporter };
    struct hatch_request recipe = recipe_recall(stack_header(reader));
    struct tool finest;
    recipe.is_for_laser = page_is_beam_carved(stack_first_keys(reader));
    timing->tools.forced = NULL;
    if (!stack_is_carved(reader))
        finest = take_machine_finest(&timing->job, &recipe);
    else if (!baseline_find_finest(reader, &finest, err))
        return false;

    /* Nobody prints this job, so its warnings would only repeat or mislead. */
    return gwl_job_start(&timing->alone, timing->machine, &timing->tools, reader, NULL, err)
           && baseline_hatch(reader, &finest, &recipe, &sink, err)
           && measure(&timing->alone, sheet, err);
}

static void report(struct timing *timing, const struct timing_request *request,
                   const struct time_sheet *sheet, struct bytes *text)
{
    struct error err = { 0 };
    struct time_sheet baseline = *sheet;
    bool has_gain = !request->skips_gain
                    && (is_own_baseline(timing, sheet) || time_alone(timing, &baseline, &err));
    if (!has_gain && !request->skips_gain)
        baseline_warn_of_failure(timing->reader, &err, timing->reporter);
    timing_report(sheet, has_gain ? &baseline : NULL, stack_first_layer(timing->reader)->unit,
                  request->wants_json, text);
}

bool focus_time(struct stack_reader *reader, const struct machine *machine,
                const struct timing_request *request, const struct reporter *reporter,
                struct bytes *text, struct error *err)
{
    struct timing timing = { .reader = reader, .machine = machine, .reporter = reporter };
    struct time_sheet sheet;
    timing.tools = request_tools(&timing, request);
    bool ok = gwl_job_start(&timing.job, machine, &timing.tools, reader, reporter, err)
              && gwl_job_read(&timing.job, reader, err) && measure(&timing.job, &sheet, err);
    if (ok)
        report(&timing, request, &sheet, text);
    gwl_job_free(&timing.job);
    gwl_job_free(&timing.alone);
    return ok;
}
