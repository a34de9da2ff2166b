#include "timing/report.h"

#include <string.h>

#include "base/array.h"
#include "base/json.h"
#include "base/number.h"
#include "base/text.h"

/* The first tool that has paths. */
static int first_used(const struct timed_job *timed)
{
    int index = 0;
    while (index + 1 < timed->job.toolset.tools.count && timed->cost.tools[index].paths == 0)
        index++;
    return index;
}

static void put_table(const struct timed_job *timed, struct bytes *out)
{
    const struct tools *tools = &timed->job.toolset.tools;
    int width = 6;
    for (int i = 0; i < tools->count; i++)
        width = MAX(width, (int)strlen(tools->items[i].name));
    bytes_printf(out, "%-*s %7s %9s %11s %11s %10s %10s %10s %10s\n", width, "tool", "layers",
                 "paths", "length/mm", "jumps/mm", "writing/s", "jumping/s", "waiting/s",
                 "total/s");
    for (int i = 0; i < tools->count; i++) {
        const struct tool_cost *cost = &timed->cost.tools[i];
        if (cost->paths > 0)
            bytes_printf(out, "%-*s %7ld %9ld %11.3f %11.3f %10.2f %10.2f %10.2f %10.2f\n", width,
                         tools->items[i].name, cost->layers, cost->paths, cost->path_length / 1000,
                         cost->jump_length / 1000, cost->write_seconds, cost->jump_seconds,
                         cost->overhead_seconds, cost->seconds);
    }
}

void timing_report_plainly(const struct timed_job *timed, const struct timed_job *baseline,
                           struct bytes *out)
{
    const struct toolset *toolset = &timed->job.toolset;
    const struct job_cost *cost = &timed->cost;
    put_table(timed, out);
    if (toolset->machine) {
        bytes_append_text(out, "\nmachine             ");
        text_append_printable(out, toolset->machine->name, PROFILE_TEXT_SIZE);
        bytes_printf(out, "\nblocks              %zu\n", timed->job.block_count);
        bytes_printf(out, "stage moves         %ld, %s\n", cost->stage_moves,
                     duration_format(cost->stage_seconds).text);
        bytes_printf(out, "interface searches  %ld, %s\n", cost->interface_searches,
                     duration_format(cost->interface_seconds).text);
    } else {
        bytes_printf(out,
                     "\nmachine             none: assumed %g mm/s for all paths and jumps, and no "
                     "overheads\n",
                     toolset->speed / 1000);
    }
    bytes_printf(out, "total               %s\n", duration_format(cost->seconds).text);
    if (!baseline || cost->seconds == 0)
        return;
    int finest = first_used(baseline);
    bytes_printf(out, "finest tool alone   %s, in %ld layers of %s\ngain                %.2f\n",
                 duration_format(baseline->cost.seconds).text, baseline->cost.tools[finest].layers,
                 baseline->job.toolset.tools.items[finest].name,
                 baseline->cost.seconds / cost->seconds);
}

static void put_tidy(struct json *json, const char *key, double value)
{
    json_number(json, key, isfinite(value) ? number_tidy(value) : value);
}

static void put_tool(struct json *json, const struct timed_job *timed, int index)
{
    const struct tool *tool = &timed->job.toolset.tools.items[index];
    const struct tool_cost *cost = &timed->cost.tools[index];
    double scale = timed->job.scale;
    json_open_object(json, NULL);
    json_string(json, "name", tool->name);
    put_tidy(json, "width", tool->width / scale);
    put_tidy(json, "height", tool->height / scale);
    put_tidy(json, "speed", tool->speed / scale);
    json_number(json, "layers", (double)cost->layers);
    json_number(json, "paths", (double)cost->paths);
    put_tidy(json, "path_length", cost->path_length / scale);
    put_tidy(json, "jump_length", cost->jump_length / scale);
    put_tidy(json, "write_seconds", cost->write_seconds);
    put_tidy(json, "jump_seconds", cost->jump_seconds);
    put_tidy(json, "overhead_seconds", cost->overhead_seconds);
    put_tidy(json, "seconds", cost->seconds);
    json_close_object(json);
}

static void put_job(struct json *json, const struct timed_job *timed)
{
    const struct job_cost *cost = &timed->cost;
    put_tidy(json, "seconds", cost->seconds);
    json_number(json, "blocks", (double)timed->job.block_count);
    json_number(json, "stage_moves", (double)cost->stage_moves);
    put_tidy(json, "stage_seconds", cost->stage_seconds);
    json_number(json, "interface_searches", (double)cost->interface_searches);
    put_tidy(json, "interface_seconds", cost->interface_seconds);
    json_open_array(json, "tools");
    for (int i = 0; i < timed->job.toolset.tools.count; i++) {
        if (cost->tools[i].paths > 0)
            put_tool(json, timed, i);
    }
    json_close_array(json);
}

void timing_report_as_json(const struct timed_job *timed, const struct timed_job *baseline,
                           enum unit unit, struct bytes *out)
{
    const struct machine *machine = timed->job.toolset.machine;
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "machine", machine ? machine->name : NULL);
    json_string(&json, "unit", unit_name(unit));
    put_tidy(&json, "gain", baseline ? baseline->cost.seconds / timed->cost.seconds : NAN);
    put_job(&json, timed);
    if (baseline) {
        json_open_object(&json, "baseline");
        put_job(&json, baseline);
        json_close_object(&json);
    } else {
        json_string(&json, "baseline", NULL);
    }
    json_close_object(&json);
}
