#include "timing/report.h"

#include <string.h>

#include "base/array.h"
#include "base/json.h"
#include "base/number.h"
#include "base/text.h"

/* The first tool that has paths. */
static int first_used(const struct time_sheet *timed)
{
    int index = 0;
    while (index + 1 < timed->tools->count && timed->cost.tools[index].paths == 0)
        index++;
    return index;
}

static void put_table(const struct time_sheet *timed, struct bytes *out)
{
    const struct tools *tools = timed->tools;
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

static void put_stage_lines(const struct time_sheet *timed, struct bytes *out)
{
    const struct job_cost *cost = &timed->cost;
    bytes_printf(out, "blocks              %zu\n", timed->block_count);
    bytes_printf(out, "stage moves         %ld, %s\n", cost->stage_moves,
                 duration_format(cost->stage_seconds).text);
    bytes_printf(out, "interface searches  %ld, %s\n", cost->interface_searches,
                 duration_format(cost->interface_seconds).text);
}

static double aperture_seconds(const struct scan *scan)
{
    return (double)scan->aperture_changes * scan->machine->laser.aperture_change;
}

static void put_vat_lines(const struct vat_job *vat, struct bytes *out)
{
    bytes_printf(out, "aperture changes    %ld, %s\n", vat->scan.aperture_changes,
                 duration_format(aperture_seconds(&vat->scan)).text);
    bytes_printf(out, "recoats             %ld, %s\n", vat->recoats,
                 duration_format(vat->recoat_seconds).text);
    bytes_printf(out, "resin flow          %s\n", duration_format(vat->flow_seconds).text);
    if (vat->is_hybrid)
        bytes_printf(out, "masks               %ld, %s, while the laser scans\n", vat->masks,
                     duration_format(vat->mask_seconds).text);
}

static double change_seconds(const struct head *head)
{
    return (double)head->changes * head->machine->nozzles.change_time;
}

static void put_head_lines(const struct head *head, struct bytes *out)
{
    const struct nozzle_printer *printer = &head->machine->nozzles;
    double volume = 0;
    for (int i = 0; i < MOST_TOOLS; i++)
        volume += head->volumes[i];
    bytes_printf(out, "filament            %.1f mm^3, %.1f mm\n", volume,
                 volume / filament_area(printer));
    bytes_printf(out, "start               %s\n", duration_format(printer->start_time).text);
    bytes_printf(out, "tool changes        %ld, %s\n", head->changes,
                 duration_format(change_seconds(head)).text);
}

static void put_plainly(const struct time_sheet *timed, const struct time_sheet *baseline,
                        struct bytes *out)
{
    const struct job_cost *cost = &timed->cost;
    put_table(timed, out);
    if (timed->machine) {
        bytes_append_text(out, "\nmachine             ");
        text_append_printable(out, timed->machine->name, PROFILE_TEXT_SIZE);
        bytes_append_text(out, "\n");
        if (timed->vat)
            put_vat_lines(timed->vat, out);
        else if (timed->head)
            put_head_lines(timed->head, out);
        else
            put_stage_lines(timed, out);
    } else {
        bytes_printf(out,
                     "\nmachine             none: assumed %g mm/s for all paths and jumps, and no "
                     "overheads\n",
                     timed->tools->items[0].speed / 1000);
    }
    bytes_printf(out, "total               %s\n", duration_format(cost->seconds).text);
    bool is_hybrid = timed->vat && timed->vat->is_hybrid;
    if (is_hybrid)
        bytes_printf(out, "projector alone     %s\n",
                     duration_format(timed->vat->projector_seconds).text);
    if (!baseline || cost->seconds == 0)
        return;
    int finest = first_used(baseline);
    bytes_printf(out, "%-19s %s, in %ld layers of %s\ngain                %.2f\n",
                 is_hybrid ? "laser alone" : "finest tool alone",
                 duration_format(baseline->cost.seconds).text, baseline->cost.tools[finest].layers,
                 baseline->tools->items[finest].name, baseline->cost.seconds / cost->seconds);
}

static void put_tidy(struct json *json, const char *key, double value)
{
    json_number(json, key, isfinite(value) ? number_tidy(value) : value);
}

static void put_tool(struct json *json, const struct time_sheet *timed, int index)
{
    const struct tool *tool = &timed->tools->items[index];
    const struct tool_cost *cost = &timed->cost.tools[index];
    double scale = timed->scale;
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
    if (timed->head)
        put_tidy(json, "filament_volume", timed->head->volumes[index]);
    json_close_object(json);
}

static void put_vat(struct json *json, const struct vat_job *vat)
{
    json_number(json, "aperture_changes", (double)vat->scan.aperture_changes);
    put_tidy(json, "aperture_seconds", aperture_seconds(&vat->scan));
    json_number(json, "recoats", (double)vat->recoats);
    put_tidy(json, "recoat_seconds", vat->recoat_seconds);
    put_tidy(json, "flow_seconds", vat->flow_seconds);
    json_number(json, "masks", (double)vat->masks);
    put_tidy(json, "mask_seconds", vat->mask_seconds);
}

static void put_job(struct json *json, const struct time_sheet *timed)
{
    const struct job_cost *cost = &timed->cost;
    put_tidy(json, "seconds", cost->seconds);
    json_number(json, "blocks", (double)timed->block_count);
    json_number(json, "stage_moves", (double)cost->stage_moves);
    put_tidy(json, "stage_seconds", cost->stage_seconds);
    json_number(json, "interface_searches", (double)cost->interface_searches);
    put_tidy(json, "interface_seconds", cost->interface_seconds);
    if (timed->vat)
        put_vat(json, timed->vat);
    if (timed->head) {
        json_number(json, "tool_changes", (double)timed->head->changes);
        put_tidy(json, "change_seconds", change_seconds(timed->head));
        put_tidy(json, "start_seconds", timed->head->machine->nozzles.start_time);
    }
    json_open_array(json, "tools");
    for (int i = 0; i < timed->tools->count; i++) {
        if (cost->tools[i].paths > 0)
            put_tool(json, timed, i);
    }
    json_close_array(json);
}

static void put_json(const struct time_sheet *timed, const struct time_sheet *baseline,
                     enum unit unit, struct bytes *out)
{
    const struct machine *machine = timed->machine;
    struct json json = { .out = out };
    json_open_object(&json, NULL);
    json_string(&json, "machine", machine ? machine->name : NULL);
    json_string(&json, "unit", unit_name(unit));
    put_tidy(&json, "gain", baseline ? baseline->cost.seconds / timed->cost.seconds : NAN);
    if (timed->vat && timed->vat->is_hybrid) {
        put_tidy(&json, "projector_alone_seconds", timed->vat->projector_seconds);
        put_tidy(&json, "laser_alone_seconds", baseline ? baseline->cost.seconds : NAN);
    }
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

void timing_report(const struct time_sheet *timed, const struct time_sheet *baseline,
                   enum unit unit, bool wants_json, struct bytes *out)
{
    if (wants_json)
        put_json(timed, baseline, unit, out);
    else
        put_plainly(timed, baseline, out);
}
