#include "timing/nozzles.h"

#include "nozzle/queue.h"
#include "timing/baseline.h"
#include "timing/recipe.h"
#include "timing/report.h"

struct timed_head {
    struct bed bed;
    struct head head;
    struct beads beads;
};

static bool time_job(struct timed_head *job, struct stack_reader *reader,
                     const struct reporter *reporter, struct error *err)
{
    struct queue queue = { 0 };
    struct paths paths = { 0 };
    bool ok = queue_fill(&queue, reader, &job->bed, reporter, err);
    for (size_t i = 0; ok && i < queue.count; i++)
        ok = queue_read_paths(&queue, i, &paths, err)
             && (head_lay(&job->head, &queue.items[i].layer, &paths) || FAIL_MEMORY(err));
    queue_free(&queue);
    paths_free(&paths);
    return ok;
}

static bool add_section(void *context, struct page *section, struct error *err)
{
    struct timed_head *alone = context;
    struct beads *beads = &alone->beads;
    return beads_of_page(beads, &alone->bed, section, err)
           && (head_lay(&alone->head, &beads->layers[0], &beads->paths[0]) || FAIL_MEMORY(err));
}

static bool time_alone(struct timed_head *alone, struct stack_reader *reader,
                       const struct reporter *reporter, struct error *err)
{
    const struct tools *tools = &alone->bed.machine->tools;
    struct tool finest = tools->items[tools->count - 1];
    finest.width /= alone->bed.mm;
    finest.height = fmin(finest.height / alone->bed.mm, stack_first_layer(reader)->dz);
    if (stack_is_carved(reader) && !baseline_find_finest(reader, &finest, err))
        return false;
    struct hatch_request recipe = recipe_recall(stack_header(reader));
    recipe.spacing.is_given &= stack_is_carved(reader);
    const struct section_sink sink = { alone, add_section, reporter };
    return baseline_hatch(reader, &finest, &recipe, &sink, err);
}

static struct time_sheet sheet_of(const struct timed_head *job, struct tools *in_microns)
{
    struct time_sheet sheet = {
        .machine = job->bed.machine,
        .tools = in_microns,
        .scale = unit_convert(job->bed.mm, UNIT_MM, UNIT_MICRON),
        .block_count = 1,
        .cost.seconds = head_seconds(&job->head),
        .head = &job->head,
    };
    *in_microns = job->bed.machine->tools;
    for (int i = 0; i < in_microns->count; i++) {
        struct tool *tool = &in_microns->items[i];
        tool->width = unit_convert(tool->width, UNIT_MM, UNIT_MICRON);
        tool->height = unit_convert(tool->height, UNIT_MM, UNIT_MICRON);
        tool->speed = unit_convert(tool->speed, UNIT_MM, UNIT_MICRON);
        sheet.cost.tools[i] = job->head.costs[i];
    }
    return sheet;
}

bool nozzles_time(struct stack_reader *reader, const struct machine *machine,
                  const struct timing_request *request, const struct reporter *reporter,
                  struct bytes *text, struct error *err)
{
    enum unit unit = stack_first_layer(reader)->unit;
    struct timed_head job = { .bed = bed_place(machine, stack_header(reader), unit, false) };
    job.head.machine = machine;
    job.head.forced_speed = length_in(request->speed, unit) * job.bed.mm;
    struct timed_head alone = job;
    if (request->forced_tool) {
        job.bed.forced = tools_find(&machine->tools, request->forced_tool);
        if (!job.bed.forced)
            return FAIL_MISUSE(err, "%s has no nozzle called %s", machine->profile.name,
                               request->forced_tool);
    }
    bool ok = time_job(&job, reader, reporter, err);
    if (ok) {
        struct error failure = { 0 };
        bool has_gain = !request->skips_gain && time_alone(&alone, reader, reporter, &failure);
        if (!has_gain && !request->skips_gain)
            baseline_warn_of_failure(reader, &failure, reporter);
        struct tools tools;
        struct time_sheet sheet = sheet_of(&job, &tools);
        struct time_sheet baseline = sheet_of(&alone, &tools);
        timing_report(&sheet, has_gain ? &baseline : NULL, unit, request->wants_json, text);
    }
    head_free(&job.head);
    head_free(&alone.head);
    beads_free(&alone.beads);
    return ok;
}
