#include "gwl/writer.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/version.h"

enum {
    LONGEST_COMMENT = 200,
    LONGEST_COORDINATE = 24,
    LONGEST_POINT = 3 * LONGEST_COORDINATE + 4,
    FLUSH_SIZE = 1 << 18
};

#define WRITE_LINE "Write\r\n"

struct writer {
    struct gwl_job *job;
    struct output *output;
    struct bytes text;
    double position[3]; /* of the stage and the z drive */
};

struct word {
    char text[64];
};

/* GWL is not known to take exponents. */
static struct word decimal(double value)
{
    struct word word;
    snprintf(word.text, sizeof word.text, "%.6f", value);
    char *end = word.text + strlen(word.text);
    while (end[-1] == '0')
        end--;
    end[end[-1] == '.' ? -1 : 0] = '\0';
    return word;
}

/* To the nanometre, with no trailing zeros. Returns where it ends. */
static char *put_coordinate(char *out, double microns)
{
    long long steps = llrint(microns * GWL_STEPS_PER_MICRON);
    if (steps < 0) {
        *out++ = '-';
        steps = -steps;
    }
    char digits[LONGEST_COORDINATE];
    int count = 0;
    for (long long whole = steps / GWL_STEPS_PER_MICRON; whole > 0 || count == 0; whole /= 10)
        digits[count++] = (char)('0' + whole % 10);
    while (count > 0)
        *out++ = digits[--count];
    int rest = (int)(steps % GWL_STEPS_PER_MICRON);
    if (rest > 0)
        *out++ = '.';
    for (; rest > 0; rest = rest % 100 * 10)
        *out++ = (char)('0' + rest / 100);
    return out;
}

/* A dash would read as a minus. The index keeps apart names such as a-b and a_b. */
static struct word variable(const struct writer *writer, const char *quantity, int tool)
{
    struct word word;
    const char *name = writer->job->toolset.tools.items[tool].name;
    if (strchr(name, '-'))
        snprintf(word.text, sizeof word.text, "$%s%d_%s", quantity, tool + 1, name);
    else
        snprintf(word.text, sizeof word.text, "$%s_%s", quantity, name);
    for (char *dash = strchr(word.text, '-'); dash; dash = strchr(dash, '-'))
        *dash = '_';
    return word;
}

/* Whatever the text holds, it stays one line of ASCII. */
static void put_comment(struct writer *writer, const char *label, const char *text, size_t size)
{
    bytes_printf(&writer->text, "%% %s", label);
    for (size_t i = 0; i < MIN(size, LONGEST_COMMENT); i++)
        bytes_append(&writer->text, text[i] >= ' ' && text[i] <= '~' ? &text[i] : "?", 1);
    bytes_append_text(&writer->text, size > LONGEST_COMMENT ? "...\r\n" : "\r\n");
}

static void put_summary(struct writer *writer, const struct job_cost *cost, const char *history)
{
    const struct gwl_job *job = writer->job;
    const struct box *extent = &job->extent;
    const char *machine = job->toolset.machine->name;
    struct bytes *text = &writer->text;
    bytes_append_text(text, "% Written by lithopipe " LITHOPIPE_VERSION
                            ". Preview it in DeScribe before printing.\r\n");
    put_comment(writer, "Machine: ", machine, strlen(machine));
    while (*history) {
        size_t size = strcspn(history, "\n");
        put_comment(writer, "Command: ", history, size);
        history += size + (history[size] != '\0');
    }
    bytes_printf(text, "%% Paths span x %g to %g, y %g to %g, z %g to %g um\r\n", extent->low[0],
                 extent->high[0], extent->low[1], extent->high[1], extent->low[2], extent->high[2]);
    for (int i = 0; i < job->toolset.tools.count; i++) {
        const struct tool *tool = &job->toolset.tools.items[i];
        const struct tool_cost *used = &cost->tools[i];
        if (used->paths > 0)
            bytes_printf(text, "%% Tool %s, %g x %g um: layers %ld, paths %ld, length %.0f um\r\n",
                         tool->name, tool->width, tool->height, used->layers, used->paths,
                         used->path_length);
    }
    bytes_printf(text, "%% Blocks: %zu\r\n%% Estimated time: %s\r\n\r\n", job->block_count,
                 duration_format(cost->seconds).text);
}

static void put_header(struct writer *writer)
{
    const struct two_photon_printer *printer = writer->job->printer;
    struct bytes *text = &writer->text;
    bytes_printf(text, "InvertZAxis %d\r\n", printer->immersion == IMMERSION_DIP_IN);
    if (printer->mode == SCAN_GALVO)
        bytes_printf(text,
                     "GalvoScanMode\r\nContinuousMode\r\nPiezoSettlingTime %s\r\n"
                     "GalvoAcceleration %s\r\n",
                     decimal(1000 * printer->settling).text,
                     decimal(printer->galvo_acceleration).text);
    else
        bytes_printf(text,
                     "PiezoScanMode\r\nContinuousMode\r\nConnectPointsOn\r\n"
                     "PiezoSettlingTime %s\r\n",
                     decimal(1000 * printer->piezo_settling).text);
    bytes_printf(text,
                 "StageVelocity %s\r\nXOffset 0\r\nYOffset 0\r\nZOffset 0\r\nPowerScaling %s\r\n",
                 decimal(printer->stage_speed).text, decimal(printer->power_scaling).text);
}

static void declare(struct writer *writer, const char *name, double value)
{
    bytes_printf(&writer->text, "var %s = %s\r\n", name, decimal(value).text);
}

static bool is_dimmed(const struct gwl_job *job, const struct sheet *sheet)
{
    return !sheet->removes && gwl_touches_substrate(job, sheet);
}

static void put_variables(struct writer *writer)
{
    const struct gwl_job *job = writer->job;
    bytes_append_text(&writer->text, "\r\n% Values to edit: powers in percent, speeds in um/s\r\n");
    for (int i = 0; i < job->toolset.tools.count; i++) {
        const struct tool *tool = &job->toolset.tools.items[i];
        if (job->adds[i])
            declare(writer, variable(writer, "power", i).text, tool->power);
        if (job->removes[i])
            declare(writer, variable(writer, "remove_power", i).text, tool->remove_power);
        if (job->adds[i] || job->removes[i])
            declare(writer, variable(writer, "speed", i).text, tool->speed);
    }
    declare(writer, "$substrate_factor", job->printer->substrate_power);
    declare(writer, "$interface", job->printer->interface);
}

static void put_move(struct writer *writer, const struct block *block, int axis)
{
    static const char *const commands[] = { "MoveStageX", "MoveStageY", "AddZDrivePosition" };
    double way = block->origin[axis] - writer->position[axis];
    if (way != 0)
        bytes_printf(&writer->text, "%s %s\r\n", commands[axis], decimal(way).text);
    writer->position[axis] = block->origin[axis];
}

static void put_settings(struct writer *writer, const struct sheet *sheet)
{
    const char *quantity = sheet->removes ? "remove_power" : "power";
    bytes_printf(&writer->text, "%% Layer at z = %s, tool %s\r\n", decimal(sheet->z).text,
                 writer->job->toolset.tools.items[sheet->tool].name);
    bytes_printf(&writer->text, "LaserPower %s%s\r\nScanSpeed %s\r\n",
                 variable(writer, quantity, sheet->tool).text,
                 is_dimmed(writer->job, sheet) ? " * $substrate_factor" : "",
                 variable(writer, "speed", sheet->tool).text);
}

/* The ending is what follows x and y on each line. */
static void put_polyline(struct writer *writer, double (*points)[2], size_t count,
                         const char *ending, size_t ending_size)
{
    char *start = (char *)bytes_reserve(&writer->text, count * LONGEST_POINT + sizeof WRITE_LINE);
    if (!start)
        return;
    char *out = start;
    for (size_t i = 0; i < count; i++) {
        out = put_coordinate(out, points[i][0] - writer->position[0]);
        *out++ = '\t';
        out = put_coordinate(out, points[i][1] - writer->position[1]);
        out = mempcpy(out, ending, ending_size);
    }
    out = stpcpy(out, WRITE_LINE);
    writer->text.size += (size_t)(out - start);
}

static bool flush(struct writer *writer, struct error *err)
{
    bool ok = output_write_bytes(writer->output, &writer->text, err);
    bytes_clear(&writer->text);
    return ok;
}

static bool put_sheet(struct writer *writer, const struct sheet *sheet, struct error *err)
{
    struct job_lines *lines = &writer->job->lines;
    if (!line_spool_load(&writer->job->spool, sheet, lines, err))
        return false;
    put_settings(writer, sheet);
    char ending[LONGEST_COORDINATE + 4] = "\t";
    char *end = stpcpy(put_coordinate(ending + 1, sheet->z - writer->position[2]), "\r\n");
    for (size_t line = 0; line < lines->count; line++) {
        size_t first = job_lines_start(lines, line);
        do {
            size_t count = MIN(lines->ends[line] - first, GWL_MOST_POINTS);
            put_polyline(writer, lines->points + first, count, ending, (size_t)(end - ending));
            first += count - 1;
        } while (first + 1 < lines->ends[line]);
        if (writer->text.size >= FLUSH_SIZE && !flush(writer, err))
            return false;
    }
    return true;
}

static bool put_block(struct writer *writer, size_t index, struct error *err)
{
    const struct gwl_job *job = writer->job;
    const struct block *block = &job->blocks[index];
    bytes_printf(&writer->text, "\r\n%% BLOCK %zu of %zu\r\n", index + 1, job->block_count);

    /* The objective draws back before the stage moves under it, and comes down only after. */
    if (!block->finds_interface && block->origin[2] > writer->position[2])
        put_move(writer, block, 2);
    put_move(writer, block, 0);
    put_move(writer, block, 1);
    if (block->finds_interface)
        bytes_append_text(&writer->text, "FindInterfaceAt $interface\r\n");
    put_move(writer, block, 2);
    for (size_t i = block->first_sheet; i < block->first_sheet + block->sheet_count; i++) {
        if (!put_sheet(writer, &job->sheets.items[i], err))
            return false;
        report_progress(job->toolset.reporter, (long)i + 1, (long)job->sheets.count);
    }
    return true;
}

bool gwl_write(struct gwl_job *job, const struct job_cost *cost, const char *history,
               struct output *output, struct error *err)
{
    struct writer writer = { .job = job, .output = output };
    put_summary(&writer, cost, history);
    put_header(&writer);
    put_variables(&writer);
    bool ok = true;
    for (size_t i = 0; ok && i < job->block_count; i++)
        ok = put_block(&writer, i, err);
    bytes_append_text(&writer.text, "\r\n% End of the job\r\n");
    ok = ok && flush(&writer, err);
    bytes_free(&writer.text);
    return ok;
}
