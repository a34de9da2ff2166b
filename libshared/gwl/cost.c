#include "gwl/cost.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/point.h"

static void add_lines(const struct job_lines *lines, double focus[2], struct tool_cost *cost)
{
    for (size_t line = 0; line < lines->count; line++) {
        size_t first = job_lines_start(lines, line);
        size_t last = lines->ends[line] - 1;
        cost->jump_length += point_distance(focus, lines->points[first]);
        for (size_t i = first; i < last; i++)
            cost->path_length += point_distance(lines->points[i], lines->points[i + 1]);
        cost->paths += 1 + (last > first ? (long)(last - first - 1) / (GWL_MOST_POINTS - 1) : 0);
        memcpy(focus, lines->points[last], sizeof lines->points[last]);
    }
}

static bool add_block(struct gwl_job *job, const struct block *block, struct job_cost *cost,
                      struct error *err)
{
    const struct sheet *sheets = job->sheets.items + block->first_sheet;
    double focus[2] = { 0, 0 };
    for (size_t i = 0; i < block->sheet_count; i++) {
        struct tool_cost *tool = &cost->tools[sheets[i].tool];
        if (!line_spool_load(&job->spool, &sheets[i], &job->lines, err))
            return false;
        if (i == 0)
            memcpy(focus, job->lines.points[0], sizeof focus);
        if (job->printer && (i == 0 || sheets[i].z != sheets[i - 1].z))
            tool->overhead_seconds += job->printer->settling;
        add_lines(&job->lines, focus, tool);
    }
    return true;
}

static void add_moves(const struct gwl_job *job, struct job_cost *cost)
{
    const struct two_photon_printer *printer = job->printer;
    double position[3] = { 0, 0, 0 };
    for (const struct block *block = job->blocks; block < job->blocks + job->block_count; block++) {
        for (int axis = 0; axis < 3; axis++) {
            double way = fabs(block->origin[axis] - position[axis]);
            if (way > 0) {
                cost->stage_moves++;
                cost->stage_seconds += printer->stage_overhead + way / printer->stage_speed;
            }
            position[axis] = block->origin[axis];
        }
        cost->interface_searches += block->finds_interface;
    }
    cost->interface_seconds = (double)cost->interface_searches * printer->interface_time;
}

static int compare_layers(const void *first, const void *second)
{
    const struct sheet *a = first;
    const struct sheet *b = second;
    return a->tool != b->tool ? a->tool - b->tool : (a->z > b->z) - (a->z < b->z);
}

static bool count_layers(const struct sheets *sheets, struct job_cost *cost, struct error *err)
{
    struct sheet *sorted = array_new(sheets->count, sizeof *sorted);
    if (!sorted)
        return FAIL_MEMORY(err);
    memcpy(sorted, sheets->items, sheets->count * sizeof *sorted);
    qsort(sorted, sheets->count, sizeof *sorted, compare_layers);
    for (size_t i = 0; i < sheets->count; i++)
        cost->tools[sorted[i].tool].layers += i == 0 || compare_layers(&sorted[i - 1], &sorted[i]);
    free(sorted);
    return true;
}

static void total_tool(const struct two_photon_printer *printer, const struct tool *tool,
                       struct tool_cost *cost)
{
    double jump_speed = tool->speed;
    if (printer) {
        bool is_piezo = printer->mode == SCAN_PIEZO;
        double per_path = printer->path_overhead + (is_piezo ? printer->piezo_settling : 0);
        jump_speed = is_piezo ? printer->max_piezo_speed : printer->jump_speed;
        cost->overhead_seconds += (double)cost->paths * per_path;
    }
    cost->write_seconds = cost->path_length / tool->speed;
    cost->jump_seconds = cost->jump_length / jump_speed;
    cost->seconds = cost->write_seconds + cost->jump_seconds + cost->overhead_seconds;
}

bool job_cost_measure(struct gwl_job *job, struct job_cost *cost, struct error *err)
{
    *cost = (struct job_cost){ 0 };
    for (size_t i = 0; i < job->block_count; i++) {
        if (!add_block(job, &job->blocks[i], cost, err))
            return false;
    }
    if (job->printer)
        add_moves(job, cost);
    cost->seconds = cost->stage_seconds + cost->interface_seconds;
    for (int i = 0; i < job->toolset.tools.count; i++) {
        if (cost->tools[i].paths > 0)
            total_tool(job->printer, &job->toolset.tools.items[i], &cost->tools[i]);
        cost->seconds += cost->tools[i].seconds;
    }
    return count_layers(&job->sheets, cost, err);
}

struct duration_text duration_format(double seconds)
{
    struct duration_text result;
    double whole = round(seconds);
    double minutes = round(seconds / 60);
    if (whole < 60)
        snprintf(result.text, sizeof result.text, "%.3g s", seconds);
    else if (whole < 3600)
        snprintf(result.text, sizeof result.text, "%.0f min %02.0f s", floor(whole / 60),
                 fmod(whole, 60));
    else
        snprintf(result.text, sizeof result.text, "%.10g h %02.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    return result;
}
